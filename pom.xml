<?xml version="1.0" encoding="UTF-8"?>
<!-- Builds the Gradle and Maven plugins, and carries the binary as protoc's POM does. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <groupId>dev.lockcheck</groupId>
  <artifactId>lockcheck</artifactId>
  <version>${revision}</version>
  <packaging>pom</packaging>
  <description>Stops Java data races at commit time</description>

  <licenses>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0.txt</url>
    </license>
  </licenses>

  <modules>
    <module>plugin-core</module>
    <module>gradle-plugin</module>
    <module>gradle-plugin/marker</module>
    <module>maven-plugin</module>
  </modules>

  <properties>
    <!-- The version in Cargo.toml. A test holds them together. -->
    <revision>0.1.0</revision>
    <maven.compiler.release>8</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <!-- The plugin's jar is part of Gradle's cache key, so the same sources must give the same bytes. -->
    <project.build.outputTimestamp>2025-01-01T00:00:00Z</project.build.outputTimestamp>
  </properties>

  <build>
    <!-- Not all of target/, which is Cargo's, and which `mvn clean` would empty. -->
    <directory>${project.basedir}/target/maven</directory>

    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-clean-plugin</artifactId>
          <version>3.4.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-resources-plugin</artifactId>
          <version>3.3.1</version>
        </plugin>
        <plugin>
          <artifactId>maven-compiler-plugin</artifactId>
          <version>3.14.0</version>
          <configuration>
            <compilerArgs>
              <arg>-Xlint:all</arg>
              <!-- Newer JDKs warn that Java 8 is old. -->
              <arg>-Xlint:-options</arg>
              <arg>-Werror</arg>
            </compilerArgs>
            <proc>none</proc>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-surefire-plugin</artifactId>
          <version>3.5.3</version>
        </plugin>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <version>3.4.2</version>
        </plugin>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.1.4</version>
        </plugin>
      </plugins>
    </pluginManagement>

    <plugins>
      <!-- Installed POMs have a literal version and no parent. -->
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>flatten-maven-plugin</artifactId>
        <version>1.7.0</version>
        <configuration>
          <flattenMode>oss</flattenMode>
          <updatePomFile>true</updatePomFile>
          <outputDirectory>${project.build.directory}</outputDirectory>
        </configuration>
        <executions>
          <execution>
            <phase>process-resources</phase>
            <goals>
              <goal>flatten</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- -Dbinary=FILE attaches it as dev.lockcheck:lockcheck:VERSION:exe:PLATFORM. -->
    <profile>
      <id>binary</id>
      <activation>
        <property>
          <name>binary</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <groupId>kr.motd.maven</groupId>
            <artifactId>os-maven-plugin</artifactId>
            <version>1.7.1</version>
            <inherited>false</inherited>
            <executions>
              <execution>
                <phase>initialize</phase>
                <goals>
                  <goal>detect</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <groupId>org.codehaus.mojo</groupId>
            <artifactId>build-helper-maven-plugin</artifactId>
            <version>3.6.0</version>
            <inherited>false</inherited>
            <executions>
              <execution>
                <goals>
                  <goal>attach-artifact</goal>
                </goals>
                <configuration>
                  <artifacts>
                    <artifact>
                      <file>${binary}</file>
                      <type>exe</type>
                      <classifier>${os.detected.classifier}</classifier>
                    </artifact>
                  </artifacts>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <!-- A daemon may be running the installed copy, which can then be deleted but not overwritten. -->
          <plugin>
            <artifactId>maven-clean-plugin</artifactId>
            <inherited>false</inherited>
            <executions>
              <execution>
                <id>unlink-installed-binary</id>
                <phase>verify</phase>
                <goals>
                  <goal>clean</goal>
                </goals>
                <configuration>
                  <excludeDefaultDirectories>true</excludeDefaultDirectories>
                  <filesets>
                    <fileset>
                      <directory>${settings.localRepository}/dev/lockcheck/lockcheck/${project.version}</directory>
                      <includes>
                        <include>*-${os.detected.classifier}.exe</include>
                      </includes>
                    </fileset>
                  </filesets>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
