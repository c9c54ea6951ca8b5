<?xml version="1.0" encoding="UTF-8"?>
<graph xmlns="http://www.xces.org/ns/GrAF/1.0/">
  <graphHeader>
    <labelsDecl>
      <labelUsage label="chunk_internal_info" occurs="5"/>
    </labelsDecl>
    <dependencies>
      <dependsOn f.id="f.tok"/>
    </dependencies>
    <annotationSpaces>
      <annotationSpace as.id="chunk"/>
      <annotationSpace as.id="chunk_const"/>
    </annotationSpaces>
  </graphHeader>
  <node xml:id="chunk-n1"/>
  <a xml:id="chunk-a1" label="chunk_internal_info" ref="chunk-n1" as="chunk"/>
  <node xml:id="chunk-n2"/>
  <a xml:id="chunk-a2" label="chunk_internal_info" ref="chunk-n2" as="chunk"/>
  <node xml:id="chunk-n3"/>
  <a xml:id="chunk-a3" label="chunk_internal_info" ref="chunk-n3" as="chunk"/>
  <node xml:id="chunk-n4"/>
  <a xml:id="chunk-a4" label="chunk_internal_info" ref="chunk-n4" as="chunk"/>
  <node xml:id="chunk-n5"/>
  <a xml:id="chunk-a5" label="chunk_internal_info" ref="chunk-n5" as="chunk"/>
  <edge xml:id="chunk-e1" from="chunk-n1" to="tok-n1"/>
  <a xml:id="chunk-a6" label="" ref="chunk-e1" as="chunk_const"/>
  <edge xml:id="chunk-e2" from="chunk-n1" to="tok-n2"/>
  <a xml:id="chunk-a7" label="" ref="chunk-e2" as="chunk_const"/>
  <edge xml:id="chunk-e3" from="chunk-n2" to="tok-n3"/>
  <a xml:id="chunk-a8" label="" ref="chunk-e3" as="chunk_const"/>
  <edge xml:id="chunk-e4" from="chunk-n2" to="tok-n4"/>
  <a xml:id="chunk-a9" label="" ref="chunk-e4" as="chunk_const"/>
  <edge xml:id="chunk-e5" from="chunk-n3" to="tok-n5"/>
  <a xml:id="chunk-a10" label="" ref="chunk-e5" as="chunk_const"/>
  <edge xml:id="chunk-e6" from="chunk-n3" to="tok-n6"/>
  <a xml:id="chunk-a11" label="" ref="chunk-e6" as="chunk_const"/>
  <edge xml:id="chunk-e7" from="chunk-n4" to="tok-n7"/>
  <a xml:id="chunk-a12" label="" ref="chunk-e7" as="chunk_const"/>
  <edge xml:id="chunk-e8" from="chunk-n4" to="tok-n8"/>
  <a xml:id="chunk-a13" label="" ref="chunk-e8" as="chunk_const"/>
  <edge xml:id="chunk-e9" from="chunk-n5" to="tok-n9"/>
  <a xml:id="chunk-a14" label="" ref="chunk-e9" as="chunk_const"/>
  <edge xml:id="chunk-e10" from="chunk-n5" to="tok-n10"/>
  <a xml:id="chunk-a15" label="" ref="chunk-e10" as="chunk_const"/>
  <edge xml:id="chunk-e11" from="chunk-n5" to="tok-n11"/>
  <a xml:id="chunk-a16" label="" ref="chunk-e11" as="chunk_const"/>
</graph>
