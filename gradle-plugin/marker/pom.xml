<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.lockcheck</groupId>
    <artifactId>lockcheck</artifactId>
    <version>${revision}</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>dev.lockcheck.gradle.plugin</artifactId>
  <packaging>pom</packaging>
  <description>Leads Gradle from the id dev.lockcheck to the plugin</description>

  <dependencies>
    <dependency>
      <groupId>dev.lockcheck</groupId>
      <artifactId>lockcheck-gradle-plugin</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
