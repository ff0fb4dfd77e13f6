<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.hornbeam</groupId>
    <artifactId>hornbeam-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>hornbeam-engine</artifactId>
  <description>Relations in memory and the evaluators.</description>

  <properties>
    <!-- The property tests here run long enough to repay the optimising compiler. -->
    <test.jvm>-XX:+UseParallelGC</test.jvm>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.hornbeam</groupId>
      <artifactId>hornbeam-transform</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.hornbeam</groupId>
      <artifactId>hornbeam-language</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
