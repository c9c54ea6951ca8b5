<?xml version="1.0" encoding="UTF-8"?>
<graph xmlns="http://www.xces.org/ns/GrAF/1.0/">
  <graphHeader>
    <labelsDecl>
      <labelUsage label="ADJP" occurs="1"/>
      <labelUsage label="NP" occurs="8"/>
      <labelUsage label="PP" occurs="2"/>
      <labelUsage label="S" occurs="3"/>
      <labelUsage label="VP" occurs="4"/>
    </labelsDecl>
    <roots>
      <root node.id="ptb-n1"/>
      <root node.id="ptb-n7"/>
      <root node.id="ptb-n13"/>
    </roots>
    <dependencies>
      <dependsOn f.id="f.ptbtok"/>
    </dependencies>
    <annotationSpaces>
      <annotationSpace as.id="ptb"/>
    </annotationSpaces>
  </graphHeader>
  <node xml:id="ptb-n1"/>
  <a xml:id="ptb-a1" label="S" ref="ptb-n1" as="ptb">
    <fs>
      <f name="cat" value="S"/>
    </fs>
  </a>
  <node xml:id="ptb-n2"/>
  <a xml:id="ptb-a2" label="NP" ref="ptb-n2" as="ptb">
    <fs>
      <f name="cat" value="NP"/>
      <f name="roles" value="SBJ"/>
    </fs>
  </a>
  <node xml:id="ptb-n3"/>
  <a xml:id="ptb-a3" label="ADJP" ref="ptb-n3" as="ptb">
    <fs>
      <f name="cat" value="ADJP"/>
    </fs>
  </a>
  <node xml:id="ptb-n4"/>
  <a xml:id="ptb-a4" label="VP" ref="ptb-n4" as="ptb">
    <fs>
      <f name="cat" value="VP"/>
    </fs>
  </a>
  <node xml:id="ptb-n5"/>
  <a xml:id="ptb-a5" label="VP" ref="ptb-n5" as="ptb">
    <fs>
      <f name="cat" value="VP"/>
    </fs>
  </a>
  <node xml:id="ptb-n6"/>
  <a xml:id="ptb-a6" label="NP" ref="ptb-n6" as="ptb">
    <fs>
      <f name="cat" value="NP"/>
      <f name="roles" value="TMP"/>
    </fs>
  </a>
  <node xml:id="ptb-n7"/>
  <a xml:id="ptb-a7" label="S" ref="ptb-n7" as="ptb">
    <fs>
      <f name="cat" value="S"/>
    </fs>
  </a>
  <node xml:id="ptb-n8"/>
  <a xml:id="ptb-a8" label="NP" ref="ptb-n8" as="ptb">
    <fs>
      <f name="cat" value="NP"/>
      <f name="roles" value="SBJ"/>
    </fs>
  </a>
  <node xml:id="ptb-n9"/>
  <a xml:id="ptb-a9" label="VP" ref="ptb-n9" as="ptb">
    <fs>
      <f name="cat" value="VP"/>
    </fs>
  </a>
  <node xml:id="ptb-n10"/>
  <a xml:id="ptb-a10" label="NP" ref="ptb-n10" as="ptb">
    <fs>
      <f name="cat" value="NP"/>
    </fs>
  </a>
  <node xml:id="ptb-n11"/>
  <a xml:id="ptb-a11" label="PP" ref="ptb-n11" as="ptb">
    <fs>
      <f name="cat" value="PP"/>
      <f name="roles" value="LOC"/>
    </fs>
  </a>
  <node xml:id="ptb-n12"/>
  <a xml:id="ptb-a12" label="NP" ref="ptb-n12" as="ptb">
    <fs>
      <f name="cat" value="NP"/>
    </fs>
  </a>
  <node xml:id="ptb-n13"/>
  <a xml:id="ptb-a13" label="S" ref="ptb-n13" as="ptb">
    <fs>
      <f name="cat" value="S"/>
    </fs>
  </a>
  <node xml:id="ptb-n14"/>
  <a xml:id="ptb-a14" label="NP" ref="ptb-n14" as="ptb">
    <fs>
      <f name="cat" value="NP"/>
      <f name="roles" value="SBJ"/>
    </fs>
  </a>
  <node xml:id="ptb-n15"/>
  <a xml:id="ptb-a15" label="VP" ref="ptb-n15" as="ptb">
    <fs>
      <f name="cat" value="VP"/>
    </fs>
  </a>
  <node xml:id="ptb-n16"/>
  <a xml:id="ptb-a16" label="NP" ref="ptb-n16" as="ptb">
    <fs>
      <f name="cat" value="NP"/>
    </fs>
  </a>
  <node xml:id="ptb-n17"/>
  <a xml:id="ptb-a17" label="PP" ref="ptb-n17" as="ptb">
    <fs>
      <f name="cat" value="PP"/>
      <f name="roles" value="LOC"/>
    </fs>
  </a>
  <node xml:id="ptb-n18"/>
  <a xml:id="ptb-a18" label="NP" ref="ptb-n18" as="ptb">
    <fs>
      <f name="cat" value="NP"/>
    </fs>
  </a>
  <edge xml:id="ptb-e1" from="ptb-n2" to="ptbtok-n1"/>
  <edge xml:id="ptb-e2" from="ptb-n3" to="ptbtok-n2"/>
  <edge xml:id="ptb-e3" from="ptb-n3" to="ptbtok-n3"/>
  <edge xml:id="ptb-e4" from="ptb-n2" to="ptb-n3"/>
  <edge xml:id="ptb-e5" from="ptb-n2" to="ptbtok-n4"/>
  <edge xml:id="ptb-e6" from="ptb-n1" to="ptb-n2"/>
  <edge xml:id="ptb-e7" from="ptb-n4" to="ptbtok-n5"/>
  <edge xml:id="ptb-e8" from="ptb-n4" to="ptbtok-n6"/>
  <edge xml:id="ptb-e9" from="ptb-n5" to="ptbtok-n7"/>
  <edge xml:id="ptb-e10" from="ptb-n6" to="ptbtok-n8"/>
  <edge xml:id="ptb-e11" from="ptb-n5" to="ptb-n6"/>
  <edge xml:id="ptb-e12" from="ptb-n4" to="ptb-n5"/>
  <edge xml:id="ptb-e13" from="ptb-n1" to="ptb-n4"/>
  <edge xml:id="ptb-e14" from="ptb-n1" to="ptbtok-n9"/>
  <edge xml:id="ptb-e15" from="ptb-n8" to="ptbtok-n10"/>
  <edge xml:id="ptb-e16" from="ptb-n8" to="ptbtok-n11"/>
  <edge xml:id="ptb-e17" from="ptb-n7" to="ptb-n8"/>
  <edge xml:id="ptb-e18" from="ptb-n9" to="ptbtok-n12"/>
  <edge xml:id="ptb-e19" from="ptb-n10" to="ptbtok-n13"/>
  <edge xml:id="ptb-e20" from="ptb-n10" to="ptbtok-n14"/>
  <edge xml:id="ptb-e21" from="ptb-n9" to="ptb-n10"/>
  <edge xml:id="ptb-e22" from="ptb-n11" to="ptbtok-n15"/>
  <edge xml:id="ptb-e23" from="ptb-n12" to="ptbtok-n16"/>
  <edge xml:id="ptb-e24" from="ptb-n11" to="ptb-n12"/>
  <edge xml:id="ptb-e25" from="ptb-n9" to="ptb-n11"/>
  <edge xml:id="ptb-e26" from="ptb-n7" to="ptb-n9"/>
  <edge xml:id="ptb-e27" from="ptb-n7" to="ptbtok-n17"/>
  <edge xml:id="ptb-e28" from="ptb-n14" to="ptbtok-n18"/>
  <edge xml:id="ptb-e29" from="ptb-n14" to="ptbtok-n19"/>
  <edge xml:id="ptb-e30" from="ptb-n13" to="ptb-n14"/>
  <edge xml:id="ptb-e31" from="ptb-n15" to="ptbtok-n20"/>
  <edge xml:id="ptb-e32" from="ptb-n16" to="ptbtok-n21"/>
  <edge xml:id="ptb-e33" from="ptb-n15" to="ptb-n16"/>
  <edge xml:id="ptb-e34" from="ptb-n17" to="ptbtok-n22"/>
  <edge xml:id="ptb-e35" from="ptb-n18" to="ptbtok-n23"/>
  <edge xml:id="ptb-e36" from="ptb-n18" to="ptbtok-n24"/>
  <edge xml:id="ptb-e37" from="ptb-n17" to="ptb-n18"/>
  <edge xml:id="ptb-e38" from="ptb-n15" to="ptb-n17"/>
  <edge xml:id="ptb-e39" from="ptb-n13" to="ptb-n15"/>
  <edge xml:id="ptb-e40" from="ptb-n13" to="ptbtok-n25"/>
</graph>
