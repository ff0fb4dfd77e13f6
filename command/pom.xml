<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.hornbeam</groupId>
    <artifactId>hornbeam-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>hornbeam-command</artifactId>
  <description>What the command line and the Spark job share: options, errors and the printing of answers.</description>

  <dependencies>
    <dependency>
      <groupId>dev.hornbeam</groupId>
      <artifactId>hornbeam-database</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>4.7.7</version>
    </dependency>
  </dependencies>
</project>
