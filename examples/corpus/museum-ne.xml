<?xml version="1.0" encoding="UTF-8"?>
<graph xmlns="http://www.xces.org/ns/GrAF/1.0/">
  <graphHeader>
    <labelsDecl>
      <labelUsage label="location" occurs="2"/>
    </labelsDecl>
    <dependencies>
      <dependsOn f.id="f.penn"/>
    </dependencies>
    <annotationSpaces>
      <annotationSpace as.id="anc"/>
    </annotationSpaces>
  </graphHeader>
  <node xml:id="ne-n1"/>
  <a xml:id="ne-a1" label="location" ref="ne-n1" as="anc">
    <fs>
      <f name="type" value="city"/>
    </fs>
  </a>
  <node xml:id="ne-n2"/>
  <a xml:id="ne-a2" label="location" ref="ne-n2" as="anc">
    <fs>
      <f name="type" value="city"/>
    </fs>
  </a>
  <edge xml:id="ne-e1" from="ne-n1" to="penn-n2"/>
  <edge xml:id="ne-e2" from="ne-n2" to="penn-n16"/>
</graph>
