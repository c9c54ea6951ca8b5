<?xml version="1.0" encoding="UTF-8"?>
<graph xmlns="http://www.xces.org/ns/GrAF/1.0/">
  <graphHeader>
    <labelsDecl>
      <labelUsage label="dependency_info" occurs="5"/>
    </labelsDecl>
    <dependencies>
      <dependsOn f.id="f.chunk"/>
    </dependencies>
    <annotationSpaces>
      <annotationSpace as.id="dep_dependent"/>
      <annotationSpace as.id="dep_head"/>
      <annotationSpace as.id="dependency"/>
    </annotationSpaces>
  </graphHeader>
  <node xml:id="dep-n1"/>
  <a xml:id="dep-a1" label="dependency_info" ref="dep-n1" as="dependency">
    <fs>
      <f name="rel_type" value="D"/>
    </fs>
  </a>
  <node xml:id="dep-n2"/>
  <a xml:id="dep-a2" label="dependency_info" ref="dep-n2" as="dependency">
    <fs>
      <f name="rel_type" value="D"/>
    </fs>
  </a>
  <node xml:id="dep-n3"/>
  <a xml:id="dep-a3" label="dependency_info" ref="dep-n3" as="dependency">
    <fs>
      <f name="rel_type" value="D"/>
    </fs>
  </a>
  <node xml:id="dep-n4"/>
  <a xml:id="dep-a4" label="dependency_info" ref="dep-n4" as="dependency">
    <fs>
      <f name="rel_type" value="D"/>
    </fs>
  </a>
  <node xml:id="dep-n5"/>
  <a xml:id="dep-a5" label="dependency_info" ref="dep-n5" as="dependency">
    <fs>
      <f name="rel_type" value="root"/>
    </fs>
  </a>
  <edge xml:id="dep-e1" from="dep-n1" to="chunk-n5"/>
  <a xml:id="dep-a6" label="" ref="dep-e1" as="dep_head"/>
  <edge xml:id="dep-e2" from="dep-n1" to="chunk-n1"/>
  <a xml:id="dep-a7" label="" ref="dep-e2" as="dep_dependent"/>
  <edge xml:id="dep-e3" from="dep-n2" to="chunk-n3"/>
  <a xml:id="dep-a8" label="" ref="dep-e3" as="dep_head"/>
  <edge xml:id="dep-e4" from="dep-n2" to="chunk-n2"/>
  <a xml:id="dep-a9" label="" ref="dep-e4" as="dep_dependent"/>
  <edge xml:id="dep-e5" from="dep-n3" to="chunk-n5"/>
  <a xml:id="dep-a10" label="" ref="dep-e5" as="dep_head"/>
  <edge xml:id="dep-e6" from="dep-n3" to="chunk-n3"/>
  <a xml:id="dep-a11" label="" ref="dep-e6" as="dep_dependent"/>
  <edge xml:id="dep-e7" from="dep-n4" to="chunk-n5"/>
  <a xml:id="dep-a12" label="" ref="dep-e7" as="dep_head"/>
  <edge xml:id="dep-e8" from="dep-n4" to="chunk-n4"/>
  <a xml:id="dep-a13" label="" ref="dep-e8" as="dep_dependent"/>
  <edge xml:id="dep-e9" from="dep-n5" to="chunk-n5"/>
  <a xml:id="dep-a14" label="" ref="dep-e9" as="dep_dependent"/>
</graph>
