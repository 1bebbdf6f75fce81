<?xml version="1.0" encoding="UTF-8"?>
<!-- The search server that the tests start. `fetch-server` unpacks it in a cache. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>millrace</groupId>
  <artifactId>test-search-server</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency>
      <groupId>org.elasticsearch.distribution.integ-test-zip</groupId>
      <artifactId>elasticsearch</artifactId>
      <version>8.15.5</version>
      <type>zip</type>
    </dependency>
  </dependencies>
</project>
