<?xml version="1.0" encoding="UTF-8"?>
<graph xmlns="http://www.xces.org/ns/GrAF/1.0/">
  <graphHeader>
    <labelsDecl>
      <labelUsage label="nchunk" occurs="7"/>
    </labelsDecl>
    <dependencies>
      <dependsOn f.id="f.penn"/>
    </dependencies>
    <annotationSpaces>
      <annotationSpace as.id="anc"/>
    </annotationSpaces>
  </graphHeader>
  <node xml:id="nc-n1"/>
  <a xml:id="nc-a1" label="nchunk" ref="nc-n1" as="anc"/>
  <node xml:id="nc-n2"/>
  <a xml:id="nc-a2" label="nchunk" ref="nc-n2" as="anc"/>
  <node xml:id="nc-n3"/>
  <a xml:id="nc-a3" label="nchunk" ref="nc-n3" as="anc"/>
  <node xml:id="nc-n4"/>
  <a xml:id="nc-a4" label="nchunk" ref="nc-n4" as="anc"/>
  <node xml:id="nc-n5"/>
  <a xml:id="nc-a5" label="nchunk" ref="nc-n5" as="anc"/>
  <node xml:id="nc-n6"/>
  <a xml:id="nc-a6" label="nchunk" ref="nc-n6" as="anc"/>
  <node xml:id="nc-n7"/>
  <a xml:id="nc-a7" label="nchunk" ref="nc-n7" as="anc"/>
  <edge xml:id="nc-e1" from="nc-n1" to="penn-n1"/>
  <edge xml:id="nc-e2" from="nc-n1" to="penn-n2"/>
  <edge xml:id="nc-e3" from="nc-n1" to="penn-n3"/>
  <edge xml:id="nc-e4" from="nc-n1" to="penn-n4"/>
  <edge xml:id="nc-e5" from="nc-n1" to="penn-n5"/>
  <edge xml:id="nc-e6" from="nc-n2" to="penn-n10"/>
  <edge xml:id="nc-e7" from="nc-n2" to="penn-n11"/>
  <edge xml:id="nc-e8" from="nc-n3" to="penn-n13"/>
  <edge xml:id="nc-e9" from="nc-n3" to="penn-n14"/>
  <edge xml:id="nc-e10" from="nc-n4" to="penn-n16"/>
  <edge xml:id="nc-e11" from="nc-n5" to="penn-n18"/>
  <edge xml:id="nc-e12" from="nc-n5" to="penn-n19"/>
  <edge xml:id="nc-e13" from="nc-n6" to="penn-n21"/>
  <edge xml:id="nc-e14" from="nc-n7" to="penn-n23"/>
  <edge xml:id="nc-e15" from="nc-n7" to="penn-n24"/>
</graph>
