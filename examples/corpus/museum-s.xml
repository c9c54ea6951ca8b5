<?xml version="1.0" encoding="UTF-8"?>
<graph xmlns="http://www.xces.org/ns/GrAF/1.0/">
  <graphHeader>
    <labelsDecl>
      <labelUsage label="s" occurs="3"/>
    </labelsDecl>
    <annotationSpaces>
      <annotationSpace as.id="anc"/>
    </annotationSpaces>
  </graphHeader>
  <region xml:id="s-r1" anchors="0 42"/>
  <region xml:id="s-r2" anchors="43 77"/>
  <region xml:id="s-r3" anchors="78 108"/>
  <node xml:id="s-n1">
    <link targets="s-r1"/>
  </node>
  <a xml:id="s-a1" label="s" ref="s-n1" as="anc"/>
  <node xml:id="s-n2">
    <link targets="s-r2"/>
  </node>
  <a xml:id="s-a2" label="s" ref="s-n2" as="anc"/>
  <node xml:id="s-n3">
    <link targets="s-r3"/>
  </node>
  <a xml:id="s-a3" label="s" ref="s-n3" as="anc"/>
</graph>
