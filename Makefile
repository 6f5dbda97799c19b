JAVA ?= java

.PHONY: library

# The committed table comes from JDK 25: make library JAVA=/path/to/jdk-25/bin/java
library:
	$(JAVA) analysis/link/library/GenerateApi.java analysis/link/library/jdk.api
