<?xml version="1.0" encoding="UTF-8"?>
<graph xmlns="http://www.xces.org/ns/GrAF/1.0/">
  <graphHeader>
    <labelsDecl>
      <labelUsage label="tok" occurs="25"/>
    </labelsDecl>
    <dependencies>
      <dependsOn f.id="f.seg"/>
    </dependencies>
    <annotationSpaces>
      <annotationSpace as.id="anc"/>
    </annotationSpaces>
  </graphHeader>
  <node xml:id="penn-n1">
    <link targets="seg-r1"/>
  </node>
  <a xml:id="penn-a1" label="tok" ref="penn-n1" as="anc">
    <fs>
      <f name="msd" value="DT"/>
      <f name="base" value="a"/>
      <f name="string" value="A"/>
    </fs>
  </a>
  <node xml:id="penn-n2">
    <link targets="seg-r2 seg-r3"/>
  </node>
  <a xml:id="penn-a2" label="tok" ref="penn-n2" as="anc">
    <fs>
      <f name="msd" value="NNP"/>
      <f name="base" value="New York"/>
      <f name="string" value="New York"/>
    </fs>
  </a>
  <node xml:id="penn-n3">
    <link targets="seg-r4"/>
  </node>
  <a xml:id="penn-a3" label="tok" ref="penn-n3" as="anc">
    <fs>
      <f name="msd" value=":"/>
      <f name="base" value="-"/>
      <f name="string" value="-"/>
    </fs>
  </a>
  <node xml:id="penn-n4">
    <link targets="seg-r5"/>
  </node>
  <a xml:id="penn-a4" label="tok" ref="penn-n4" as="anc">
    <fs>
      <f name="msd" value="VBN"/>
      <f name="base" value="base"/>
      <f name="string" value="based"/>
    </fs>
  </a>
  <node xml:id="penn-n5">
    <link targets="seg-r6"/>
  </node>
  <a xml:id="penn-a5" label="tok" ref="penn-n5" as="anc">
    <fs>
      <f name="msd" value="NN"/>
      <f name="base" value="museum"/>
      <f name="string" value="museum"/>
    </fs>
  </a>
  <node xml:id="penn-n6">
    <link targets="seg-r7 seg-r8"/>
  </node>
  <a xml:id="penn-a6" label="tok" ref="penn-n6" as="anc">
    <fs>
      <f name="msd" value="MD"/>
      <f name="base" value="cannot"/>
      <f name="string" value="cannot"/>
    </fs>
  </a>
  <node xml:id="penn-n7">
    <link targets="seg-r9"/>
  </node>
  <a xml:id="penn-a7" label="tok" ref="penn-n7" as="anc">
    <fs>
      <f name="msd" value="VB"/>
      <f name="base" value="open"/>
      <f name="string" value="open"/>
    </fs>
  </a>
  <node xml:id="penn-n8">
    <link targets="seg-r10"/>
  </node>
  <a xml:id="penn-a8" label="tok" ref="penn-n8" as="anc">
    <fs>
      <f name="msd" value="RB"/>
      <f name="base" value="today"/>
      <f name="string" value="today"/>
    </fs>
  </a>
  <node xml:id="penn-n9">
    <link targets="seg-r11"/>
  </node>
  <a xml:id="penn-a9" label="tok" ref="penn-n9" as="anc">
    <fs>
      <f name="msd" value="."/>
      <f name="base" value="."/>
      <f name="string" value="."/>
    </fs>
  </a>
  <node xml:id="penn-n10">
    <link targets="seg-r12"/>
  </node>
  <a xml:id="penn-a10" label="tok" ref="penn-n10" as="anc">
    <fs>
      <f name="msd" value="PRP$"/>
      <f name="base" value="its"/>
      <f name="string" value="Its"/>
    </fs>
  </a>
  <node xml:id="penn-n11">
    <link targets="seg-r13"/>
  </node>
  <a xml:id="penn-a11" label="tok" ref="penn-n11" as="anc">
    <fs>
      <f name="msd" value="NN"/>
      <f name="base" value="keeper"/>
      <f name="string" value="keeper"/>
    </fs>
  </a>
  <node xml:id="penn-n12">
    <link targets="seg-r14"/>
  </node>
  <a xml:id="penn-a12" label="tok" ref="penn-n12" as="anc">
    <fs>
      <f name="msd" value="VBD"/>
      <f name="base" value="lose"/>
      <f name="string" value="lost"/>
    </fs>
  </a>
  <node xml:id="penn-n13">
    <link targets="seg-r15"/>
  </node>
  <a xml:id="penn-a13" label="tok" ref="penn-n13" as="anc">
    <fs>
      <f name="msd" value="DT"/>
      <f name="base" value="the"/>
      <f name="string" value="the"/>
    </fs>
  </a>
  <node xml:id="penn-n14">
    <link targets="seg-r16"/>
  </node>
  <a xml:id="penn-a14" label="tok" ref="penn-n14" as="anc">
    <fs>
      <f name="msd" value="NN"/>
      <f name="base" value="key"/>
      <f name="string" value="key"/>
    </fs>
  </a>
  <node xml:id="penn-n15">
    <link targets="seg-r17"/>
  </node>
  <a xml:id="penn-a15" label="tok" ref="penn-n15" as="anc">
    <fs>
      <f name="msd" value="IN"/>
      <f name="base" value="in"/>
      <f name="string" value="in"/>
    </fs>
  </a>
  <node xml:id="penn-n16">
    <link targets="seg-r18"/>
  </node>
  <a xml:id="penn-a16" label="tok" ref="penn-n16" as="anc">
    <fs>
      <f name="msd" value="NNP"/>
      <f name="base" value="Boston"/>
      <f name="string" value="Boston"/>
    </fs>
  </a>
  <node xml:id="penn-n17">
    <link targets="seg-r19"/>
  </node>
  <a xml:id="penn-a17" label="tok" ref="penn-n17" as="anc">
    <fs>
      <f name="msd" value="."/>
      <f name="base" value="."/>
      <f name="string" value="."/>
    </fs>
  </a>
  <node xml:id="penn-n18">
    <link targets="seg-r20"/>
  </node>
  <a xml:id="penn-a18" label="tok" ref="penn-n18" as="anc">
    <fs>
      <f name="msd" value="DT"/>
      <f name="base" value="the"/>
      <f name="string" value="The"/>
    </fs>
  </a>
  <node xml:id="penn-n19">
    <link targets="seg-r21"/>
  </node>
  <a xml:id="penn-a19" label="tok" ref="penn-n19" as="anc">
    <fs>
      <f name="msd" value="NN"/>
      <f name="base" value="cat"/>
      <f name="string" value="cat"/>
    </fs>
  </a>
  <node xml:id="penn-n20">
    <link targets="seg-r22"/>
  </node>
  <a xml:id="penn-a20" label="tok" ref="penn-n20" as="anc">
    <fs>
      <f name="msd" value="VBD"/>
      <f name="base" value="find"/>
      <f name="string" value="found"/>
    </fs>
  </a>
  <node xml:id="penn-n21">
    <link targets="seg-r23"/>
  </node>
  <a xml:id="penn-a21" label="tok" ref="penn-n21" as="anc">
    <fs>
      <f name="msd" value="PRP"/>
      <f name="base" value="it"/>
      <f name="string" value="it"/>
    </fs>
  </a>
  <node xml:id="penn-n22">
    <link targets="seg-r24"/>
  </node>
  <a xml:id="penn-a22" label="tok" ref="penn-n22" as="anc">
    <fs>
      <f name="msd" value="IN"/>
      <f name="base" value="under"/>
      <f name="string" value="under"/>
    </fs>
  </a>
  <node xml:id="penn-n23">
    <link targets="seg-r25"/>
  </node>
  <a xml:id="penn-a23" label="tok" ref="penn-n23" as="anc">
    <fs>
      <f name="msd" value="DT"/>
      <f name="base" value="a"/>
      <f name="string" value="a"/>
    </fs>
  </a>
  <node xml:id="penn-n24">
    <link targets="seg-r26"/>
  </node>
  <a xml:id="penn-a24" label="tok" ref="penn-n24" as="anc">
    <fs>
      <f name="msd" value="NN"/>
      <f name="base" value="ship"/>
      <f name="string" value="ship"/>
    </fs>
  </a>
  <node xml:id="penn-n25">
    <link targets="seg-r27"/>
  </node>
  <a xml:id="penn-a25" label="tok" ref="penn-n25" as="anc">
    <fs>
      <f name="msd" value="."/>
      <f name="base" value="."/>
      <f name="string" value="."/>
    </fs>
  </a>
</graph>
