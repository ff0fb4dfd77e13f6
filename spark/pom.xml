<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.hornbeam</groupId>
    <artifactId>hornbeam-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>hornbeam-spark</artifactId>
  <description>The same rules on a Spark cluster.</description>

  <properties>
    <!-- The tests take minutes, so they run only in the profile spark. -->
    <skipTests>true</skipTests>
    <spark.jvm>@${project.basedir}/conf/jvm.options -Dlog4j2.configurationFile=${project.basedir}/conf/log4j2.properties</spark.jvm>
  </properties>

  <dependencies>
    <!-- First, so that Spark gets the versions of the libraries that it was built with. -->
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-sql_2.13</artifactId>
      <version>4.1.4</version>
      <scope>provided</scope>
    </dependency>
    <!-- For run's options and output, the CSV reader and the remote driver. -->
    <dependency>
      <groupId>dev.hornbeam</groupId>
      <artifactId>hornbeam-command</artifactId>
      <version>${project.version}</version>
      <exclusions>
        <exclusion>
          <groupId>org.apache.calcite</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>org.slf4j</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>dev.hornbeam</groupId>
      <artifactId>hornbeam-language</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <!-- A test starts the server's jar, which must have been built by then. -->
    <dependency>
      <groupId>dev.hornbeam</groupId>
      <artifactId>hornbeam-server</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <scope>test</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <argLine>${spark.jvm} ${test.jvm}</argLine>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <outputFile>${project.build.directory}/hornbeam-spark.jar</outputFile>
              <createDependencyReducedPom>false</createDependencyReducedPom>
              <artifactSet>
                <includes>
                  <include>dev.hornbeam</include>
                  <include>info.picocli</include>
                  <include>de.siegmar</include>
                  <include>org.dhatim</include>
                  <include>com.fasterxml:aalto-xml</include>
                  <include>org.xerial:sqlite-jdbc</include>
                  <include>com.github.albfernandez</include>
                  <include>org.apache.calcite.avatica</include>
                  <include>com.google.protobuf</include>
                  <include>org.apache.httpcomponents.*5</include>
                </includes>
              </artifactSet>
              <filters>
                <filter>
                  <artifact>*:*</artifact>
                  <excludes>
                    <exclude>META-INF/MANIFEST.MF</exclude>
                    <exclude>META-INF/services/java.sql.Driver</exclude>
                    <exclude>**/module-info.class</exclude>
                    <exclude>dev/hornbeam/server/http/**</exclude>
                  </excludes>
                </filter>
              </filters>
              <relocations>
                <relocation>
                  <pattern>com.google.protobuf</pattern>
                  <shadedPattern>dev.hornbeam.shaded.com.google.protobuf</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.apache.hc</pattern>
                  <shadedPattern>dev.hornbeam.shaded.org.apache.hc</shadedPattern>
                </relocation>
              </relocations>
              <transformers>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ManifestResourceTransformer">
                  <mainClass>dev.hornbeam.spark.cli.SparkCommand</mainClass>
                </transformer>
              </transformers>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>spark</id>
      <properties>
        <skipTests>false</skipTests>
      </properties>
      <build>
        <plugins>
          <!-- What hornbeam-spark needs of an installation of Spark. -->
          <plugin>
            <artifactId>maven-dependency-plugin</artifactId>
            <executions>
              <execution>
                <phase>prepare-package</phase>
                <goals>
                  <goal>copy-dependencies</goal>
                </goals>
                <configuration>
                  <includeScope>compile</includeScope>
                  <excludeGroupIds>dev.hornbeam,info.picocli,de.siegmar,com.github.albfernandez,org.apache.calcite,com.h2database,org.jline</excludeGroupIds>
                  <outputDirectory>${project.build.directory}/spark-home/jars</outputDirectory>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-failsafe-plugin</artifactId>
            <executions>
              <execution>
                <goals>
                  <goal>integration-test</goal>
                  <goal>verify</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
