<?xml version="1.0" encoding="UTF-8"?>
<graph xmlns="http://www.xces.org/ns/GrAF/1.0/">
  <graphHeader>
  </graphHeader>
  <region xml:id="seg-r1" anchors="0 1"/>
  <region xml:id="seg-r2" anchors="2 5"/>
  <region xml:id="seg-r3" anchors="6 10"/>
  <region xml:id="seg-r4" anchors="10 11"/>
  <region xml:id="seg-r5" anchors="11 16"/>
  <region xml:id="seg-r6" anchors="17 23"/>
  <region xml:id="seg-r7" anchors="24 27"/>
  <region xml:id="seg-r8" anchors="27 30"/>
  <region xml:id="seg-r9" anchors="31 35"/>
  <region xml:id="seg-r10" anchors="36 41"/>
  <region xml:id="seg-r11" anchors="41 42"/>
  <region xml:id="seg-r12" anchors="43 46"/>
  <region xml:id="seg-r13" anchors="47 53"/>
  <region xml:id="seg-r14" anchors="54 58"/>
  <region xml:id="seg-r15" anchors="59 62"/>
  <region xml:id="seg-r16" anchors="63 66"/>
  <region xml:id="seg-r17" anchors="67 69"/>
  <region xml:id="seg-r18" anchors="70 76"/>
  <region xml:id="seg-r19" anchors="76 77"/>
  <region xml:id="seg-r20" anchors="78 81"/>
  <region xml:id="seg-r21" anchors="82 85"/>
  <region xml:id="seg-r22" anchors="86 91"/>
  <region xml:id="seg-r23" anchors="92 94"/>
  <region xml:id="seg-r24" anchors="95 100"/>
  <region xml:id="seg-r25" anchors="101 102"/>
  <region xml:id="seg-r26" anchors="103 107"/>
  <region xml:id="seg-r27" anchors="107 108"/>
</graph>
