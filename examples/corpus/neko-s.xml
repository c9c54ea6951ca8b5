<?xml version="1.0" encoding="UTF-8"?>
<graph xmlns="http://www.xces.org/ns/GrAF/1.0/">
  <graphHeader>
    <labelsDecl>
      <labelUsage label="s" occurs="1"/>
    </labelsDecl>
    <annotationSpaces>
      <annotationSpace as.id="anc"/>
    </annotationSpaces>
  </graphHeader>
  <region xml:id="s-r1" anchors="0 13"/>
  <node xml:id="s-n1">
    <link targets="s-r1"/>
  </node>
  <a xml:id="s-a1" label="s" ref="s-n1" as="anc"/>
</graph>
