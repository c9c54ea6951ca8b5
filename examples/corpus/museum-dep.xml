<?xml version="1.0" encoding="UTF-8"?>
<graph xmlns="http://www.xces.org/ns/GrAF/1.0/">
  <graphHeader>
    <labelsDecl>
      <labelUsage label="dependency_info" occurs="25"/>
    </labelsDecl>
    <dependencies>
      <dependsOn f.id="f.ptbtok"/>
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
      <f name="rel_type" value="det"/>
    </fs>
  </a>
  <node xml:id="dep-n2"/>
  <a xml:id="dep-a2" label="dependency_info" ref="dep-n2" as="dependency">
    <fs>
      <f name="rel_type" value="compound"/>
    </fs>
  </a>
  <node xml:id="dep-n3"/>
  <a xml:id="dep-a3" label="dependency_info" ref="dep-n3" as="dependency">
    <fs>
      <f name="rel_type" value="amod"/>
    </fs>
  </a>
  <node xml:id="dep-n4"/>
  <a xml:id="dep-a4" label="dependency_info" ref="dep-n4" as="dependency">
    <fs>
      <f name="rel_type" value="nsubj"/>
    </fs>
  </a>
  <node xml:id="dep-n5"/>
  <a xml:id="dep-a5" label="dependency_info" ref="dep-n5" as="dependency">
    <fs>
      <f name="rel_type" value="aux"/>
    </fs>
  </a>
  <node xml:id="dep-n6"/>
  <a xml:id="dep-a6" label="dependency_info" ref="dep-n6" as="dependency">
    <fs>
      <f name="rel_type" value="advmod"/>
    </fs>
  </a>
  <node xml:id="dep-n7"/>
  <a xml:id="dep-a7" label="dependency_info" ref="dep-n7" as="dependency">
    <fs>
      <f name="rel_type" value="root"/>
    </fs>
  </a>
  <node xml:id="dep-n8"/>
  <a xml:id="dep-a8" label="dependency_info" ref="dep-n8" as="dependency">
    <fs>
      <f name="rel_type" value="obl"/>
    </fs>
  </a>
  <node xml:id="dep-n9"/>
  <a xml:id="dep-a9" label="dependency_info" ref="dep-n9" as="dependency">
    <fs>
      <f name="rel_type" value="punct"/>
    </fs>
  </a>
  <node xml:id="dep-n10"/>
  <a xml:id="dep-a10" label="dependency_info" ref="dep-n10" as="dependency">
    <fs>
      <f name="rel_type" value="nmod:poss"/>
    </fs>
  </a>
  <node xml:id="dep-n11"/>
  <a xml:id="dep-a11" label="dependency_info" ref="dep-n11" as="dependency">
    <fs>
      <f name="rel_type" value="nsubj"/>
    </fs>
  </a>
  <node xml:id="dep-n12"/>
  <a xml:id="dep-a12" label="dependency_info" ref="dep-n12" as="dependency">
    <fs>
      <f name="rel_type" value="root"/>
    </fs>
  </a>
  <node xml:id="dep-n13"/>
  <a xml:id="dep-a13" label="dependency_info" ref="dep-n13" as="dependency">
    <fs>
      <f name="rel_type" value="det"/>
    </fs>
  </a>
  <node xml:id="dep-n14"/>
  <a xml:id="dep-a14" label="dependency_info" ref="dep-n14" as="dependency">
    <fs>
      <f name="rel_type" value="obj"/>
    </fs>
  </a>
  <node xml:id="dep-n15"/>
  <a xml:id="dep-a15" label="dependency_info" ref="dep-n15" as="dependency">
    <fs>
      <f name="rel_type" value="case"/>
    </fs>
  </a>
  <node xml:id="dep-n16"/>
  <a xml:id="dep-a16" label="dependency_info" ref="dep-n16" as="dependency">
    <fs>
      <f name="rel_type" value="obl"/>
    </fs>
  </a>
  <node xml:id="dep-n17"/>
  <a xml:id="dep-a17" label="dependency_info" ref="dep-n17" as="dependency">
    <fs>
      <f name="rel_type" value="punct"/>
    </fs>
  </a>
  <node xml:id="dep-n18"/>
  <a xml:id="dep-a18" label="dependency_info" ref="dep-n18" as="dependency">
    <fs>
      <f name="rel_type" value="det"/>
    </fs>
  </a>
  <node xml:id="dep-n19"/>
  <a xml:id="dep-a19" label="dependency_info" ref="dep-n19" as="dependency">
    <fs>
      <f name="rel_type" value="nsubj"/>
    </fs>
  </a>
  <node xml:id="dep-n20"/>
  <a xml:id="dep-a20" label="dependency_info" ref="dep-n20" as="dependency">
    <fs>
      <f name="rel_type" value="root"/>
    </fs>
  </a>
  <node xml:id="dep-n21"/>
  <a xml:id="dep-a21" label="dependency_info" ref="dep-n21" as="dependency">
    <fs>
      <f name="rel_type" value="obj"/>
    </fs>
  </a>
  <node xml:id="dep-n22"/>
  <a xml:id="dep-a22" label="dependency_info" ref="dep-n22" as="dependency">
    <fs>
      <f name="rel_type" value="case"/>
    </fs>
  </a>
  <node xml:id="dep-n23"/>
  <a xml:id="dep-a23" label="dependency_info" ref="dep-n23" as="dependency">
    <fs>
      <f name="rel_type" value="det"/>
    </fs>
  </a>
  <node xml:id="dep-n24"/>
  <a xml:id="dep-a24" label="dependency_info" ref="dep-n24" as="dependency">
    <fs>
      <f name="rel_type" value="obl"/>
    </fs>
  </a>
  <node xml:id="dep-n25"/>
  <a xml:id="dep-a25" label="dependency_info" ref="dep-n25" as="dependency">
    <fs>
      <f name="rel_type" value="punct"/>
    </fs>
  </a>
  <edge xml:id="dep-e1" from="dep-n1" to="ptbtok-n4"/>
  <a xml:id="dep-a26" label="" ref="dep-e1" as="dep_head"/>
  <edge xml:id="dep-e2" from="dep-n1" to="ptbtok-n1"/>
  <a xml:id="dep-a27" label="" ref="dep-e2" as="dep_dependent"/>
  <edge xml:id="dep-e3" from="dep-n2" to="ptbtok-n3"/>
  <a xml:id="dep-a28" label="" ref="dep-e3" as="dep_head"/>
  <edge xml:id="dep-e4" from="dep-n2" to="ptbtok-n2"/>
  <a xml:id="dep-a29" label="" ref="dep-e4" as="dep_dependent"/>
  <edge xml:id="dep-e5" from="dep-n3" to="ptbtok-n4"/>
  <a xml:id="dep-a30" label="" ref="dep-e5" as="dep_head"/>
  <edge xml:id="dep-e6" from="dep-n3" to="ptbtok-n3"/>
  <a xml:id="dep-a31" label="" ref="dep-e6" as="dep_dependent"/>
  <edge xml:id="dep-e7" from="dep-n4" to="ptbtok-n7"/>
  <a xml:id="dep-a32" label="" ref="dep-e7" as="dep_head"/>
  <edge xml:id="dep-e8" from="dep-n4" to="ptbtok-n4"/>
  <a xml:id="dep-a33" label="" ref="dep-e8" as="dep_dependent"/>
  <edge xml:id="dep-e9" from="dep-n5" to="ptbtok-n7"/>
  <a xml:id="dep-a34" label="" ref="dep-e9" as="dep_head"/>
  <edge xml:id="dep-e10" from="dep-n5" to="ptbtok-n5"/>
  <a xml:id="dep-a35" label="" ref="dep-e10" as="dep_dependent"/>
  <edge xml:id="dep-e11" from="dep-n6" to="ptbtok-n7"/>
  <a xml:id="dep-a36" label="" ref="dep-e11" as="dep_head"/>
  <edge xml:id="dep-e12" from="dep-n6" to="ptbtok-n6"/>
  <a xml:id="dep-a37" label="" ref="dep-e12" as="dep_dependent"/>
  <edge xml:id="dep-e13" from="dep-n7" to="ptbtok-n7"/>
  <a xml:id="dep-a38" label="" ref="dep-e13" as="dep_dependent"/>
  <edge xml:id="dep-e14" from="dep-n8" to="ptbtok-n7"/>
  <a xml:id="dep-a39" label="" ref="dep-e14" as="dep_head"/>
  <edge xml:id="dep-e15" from="dep-n8" to="ptbtok-n8"/>
  <a xml:id="dep-a40" label="" ref="dep-e15" as="dep_dependent"/>
  <edge xml:id="dep-e16" from="dep-n9" to="ptbtok-n7"/>
  <a xml:id="dep-a41" label="" ref="dep-e16" as="dep_head"/>
  <edge xml:id="dep-e17" from="dep-n9" to="ptbtok-n9"/>
  <a xml:id="dep-a42" label="" ref="dep-e17" as="dep_dependent"/>
  <edge xml:id="dep-e18" from="dep-n10" to="ptbtok-n11"/>
  <a xml:id="dep-a43" label="" ref="dep-e18" as="dep_head"/>
  <edge xml:id="dep-e19" from="dep-n10" to="ptbtok-n10"/>
  <a xml:id="dep-a44" label="" ref="dep-e19" as="dep_dependent"/>
  <edge xml:id="dep-e20" from="dep-n11" to="ptbtok-n12"/>
  <a xml:id="dep-a45" label="" ref="dep-e20" as="dep_head"/>
  <edge xml:id="dep-e21" from="dep-n11" to="ptbtok-n11"/>
  <a xml:id="dep-a46" label="" ref="dep-e21" as="dep_dependent"/>
  <edge xml:id="dep-e22" from="dep-n12" to="ptbtok-n12"/>
  <a xml:id="dep-a47" label="" ref="dep-e22" as="dep_dependent"/>
  <edge xml:id="dep-e23" from="dep-n13" to="ptbtok-n14"/>
  <a xml:id="dep-a48" label="" ref="dep-e23" as="dep_head"/>
  <edge xml:id="dep-e24" from="dep-n13" to="ptbtok-n13"/>
  <a xml:id="dep-a49" label="" ref="dep-e24" as="dep_dependent"/>
  <edge xml:id="dep-e25" from="dep-n14" to="ptbtok-n12"/>
  <a xml:id="dep-a50" label="" ref="dep-e25" as="dep_head"/>
  <edge xml:id="dep-e26" from="dep-n14" to="ptbtok-n14"/>
  <a xml:id="dep-a51" label="" ref="dep-e26" as="dep_dependent"/>
  <edge xml:id="dep-e27" from="dep-n15" to="ptbtok-n16"/>
  <a xml:id="dep-a52" label="" ref="dep-e27" as="dep_head"/>
  <edge xml:id="dep-e28" from="dep-n15" to="ptbtok-n15"/>
  <a xml:id="dep-a53" label="" ref="dep-e28" as="dep_dependent"/>
  <edge xml:id="dep-e29" from="dep-n16" to="ptbtok-n12"/>
  <a xml:id="dep-a54" label="" ref="dep-e29" as="dep_head"/>
  <edge xml:id="dep-e30" from="dep-n16" to="ptbtok-n16"/>
  <a xml:id="dep-a55" label="" ref="dep-e30" as="dep_dependent"/>
  <edge xml:id="dep-e31" from="dep-n17" to="ptbtok-n12"/>
  <a xml:id="dep-a56" label="" ref="dep-e31" as="dep_head"/>
  <edge xml:id="dep-e32" from="dep-n17" to="ptbtok-n17"/>
  <a xml:id="dep-a57" label="" ref="dep-e32" as="dep_dependent"/>
  <edge xml:id="dep-e33" from="dep-n18" to="ptbtok-n19"/>
  <a xml:id="dep-a58" label="" ref="dep-e33" as="dep_head"/>
  <edge xml:id="dep-e34" from="dep-n18" to="ptbtok-n18"/>
  <a xml:id="dep-a59" label="" ref="dep-e34" as="dep_dependent"/>
  <edge xml:id="dep-e35" from="dep-n19" to="ptbtok-n20"/>
  <a xml:id="dep-a60" label="" ref="dep-e35" as="dep_head"/>
  <edge xml:id="dep-e36" from="dep-n19" to="ptbtok-n19"/>
  <a xml:id="dep-a61" label="" ref="dep-e36" as="dep_dependent"/>
  <edge xml:id="dep-e37" from="dep-n20" to="ptbtok-n20"/>
  <a xml:id="dep-a62" label="" ref="dep-e37" as="dep_dependent"/>
  <edge xml:id="dep-e38" from="dep-n21" to="ptbtok-n20"/>
  <a xml:id="dep-a63" label="" ref="dep-e38" as="dep_head"/>
  <edge xml:id="dep-e39" from="dep-n21" to="ptbtok-n21"/>
  <a xml:id="dep-a64" label="" ref="dep-e39" as="dep_dependent"/>
  <edge xml:id="dep-e40" from="dep-n22" to="ptbtok-n24"/>
  <a xml:id="dep-a65" label="" ref="dep-e40" as="dep_head"/>
  <edge xml:id="dep-e41" from="dep-n22" to="ptbtok-n22"/>
  <a xml:id="dep-a66" label="" ref="dep-e41" as="dep_dependent"/>
  <edge xml:id="dep-e42" from="dep-n23" to="ptbtok-n24"/>
  <a xml:id="dep-a67" label="" ref="dep-e42" as="dep_head"/>
  <edge xml:id="dep-e43" from="dep-n23" to="ptbtok-n23"/>
  <a xml:id="dep-a68" label="" ref="dep-e43" as="dep_dependent"/>
  <edge xml:id="dep-e44" from="dep-n24" to="ptbtok-n20"/>
  <a xml:id="dep-a69" label="" ref="dep-e44" as="dep_head"/>
  <edge xml:id="dep-e45" from="dep-n24" to="ptbtok-n24"/>
  <a xml:id="dep-a70" label="" ref="dep-e45" as="dep_dependent"/>
  <edge xml:id="dep-e46" from="dep-n25" to="ptbtok-n20"/>
  <a xml:id="dep-a71" label="" ref="dep-e46" as="dep_head"/>
  <edge xml:id="dep-e47" from="dep-n25" to="ptbtok-n25"/>
  <a xml:id="dep-a72" label="" ref="dep-e47" as="dep_dependent"/>
</graph>
