<?xml version="1.0" encoding="UTF-8"?>
<graph xmlns="http://www.xces.org/ns/GrAF/1.0/">
  <graphHeader>
    <labelsDecl>
      <labelUsage label="morph_syntactic_info" occurs="11"/>
    </labelsDecl>
    <dependencies>
      <dependsOn f.id="f.seg"/>
    </dependencies>
    <annotationSpaces>
      <annotationSpace as.id="token"/>
    </annotationSpaces>
  </graphHeader>
  <node xml:id="tok-n1">
    <link targets="seg-r1"/>
  </node>
  <a xml:id="tok-a1" label="morph_syntactic_info" ref="tok-n1" as="token">
    <fs>
      <f name="wordform" value="猫"/>
      <f name="pos" value="名詞"/>
    </fs>
  </a>
  <node xml:id="tok-n2">
    <link targets="seg-r2"/>
  </node>
  <a xml:id="tok-a2" label="morph_syntactic_info" ref="tok-n2" as="token">
    <fs>
      <f name="wordform" value="が"/>
      <f name="pos" value="助詞"/>
    </fs>
  </a>
  <node xml:id="tok-n3">
    <link targets="seg-r3"/>
  </node>
  <a xml:id="tok-a3" label="morph_syntactic_info" ref="tok-n3" as="token">
    <fs>
      <f name="wordform" value="船"/>
      <f name="pos" value="名詞"/>
    </fs>
  </a>
  <node xml:id="tok-n4">
    <link targets="seg-r4"/>
  </node>
  <a xml:id="tok-a4" label="morph_syntactic_info" ref="tok-n4" as="token">
    <fs>
      <f name="wordform" value="の"/>
      <f name="pos" value="助詞"/>
    </fs>
  </a>
  <node xml:id="tok-n5">
    <link targets="seg-r5"/>
  </node>
  <a xml:id="tok-a5" label="morph_syntactic_info" ref="tok-n5" as="token">
    <fs>
      <f name="wordform" value="下"/>
      <f name="pos" value="名詞"/>
    </fs>
  </a>
  <node xml:id="tok-n6">
    <link targets="seg-r6"/>
  </node>
  <a xml:id="tok-a6" label="morph_syntactic_info" ref="tok-n6" as="token">
    <fs>
      <f name="wordform" value="で"/>
      <f name="pos" value="助詞"/>
    </fs>
  </a>
  <node xml:id="tok-n7">
    <link targets="seg-r7"/>
  </node>
  <a xml:id="tok-a7" label="morph_syntactic_info" ref="tok-n7" as="token">
    <fs>
      <f name="wordform" value="鍵"/>
      <f name="pos" value="名詞"/>
    </fs>
  </a>
  <node xml:id="tok-n8">
    <link targets="seg-r8"/>
  </node>
  <a xml:id="tok-a8" label="morph_syntactic_info" ref="tok-n8" as="token">
    <fs>
      <f name="wordform" value="を"/>
      <f name="pos" value="助詞"/>
    </fs>
  </a>
  <node xml:id="tok-n9">
    <link targets="seg-r9"/>
  </node>
  <a xml:id="tok-a9" label="morph_syntactic_info" ref="tok-n9" as="token">
    <fs>
      <f name="wordform" value="見つけ"/>
      <f name="pos" value="動詞"/>
    </fs>
  </a>
  <node xml:id="tok-n10">
    <link targets="seg-r10"/>
  </node>
  <a xml:id="tok-a10" label="morph_syntactic_info" ref="tok-n10" as="token">
    <fs>
      <f name="wordform" value="た"/>
      <f name="pos" value="助動詞"/>
    </fs>
  </a>
  <node xml:id="tok-n11">
    <link targets="seg-r11"/>
  </node>
  <a xml:id="tok-a11" label="morph_syntactic_info" ref="tok-n11" as="token">
    <fs>
      <f name="wordform" value="。"/>
      <f name="pos" value="記号"/>
    </fs>
  </a>
</graph>
