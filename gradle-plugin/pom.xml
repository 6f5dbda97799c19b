<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.lockcheck</groupId>
    <artifactId>lockcheck</artifactId>
    <version>${revision}</version>
  </parent>

  <artifactId>lockcheck-gradle-plugin</artifactId>
  <description>Fails a Gradle build on new data races</description>

  <dependencies>
    <dependency>
      <groupId>dev.lockcheck</groupId>
      <artifactId>lockcheck-plugin-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <!-- The newest API, where -Werror refuses what is deprecated. The tests prove the oldest by running it. -->
    <dependency>
      <groupId>dev.gradleplugins</groupId>
      <artifactId>gradle-api</artifactId>
      <version>8.11.1</version>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>org.codehaus.groovy</groupId>
          <artifactId>groovy-all</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>
</project>
