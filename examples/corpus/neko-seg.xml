<?xml version="1.0" encoding="UTF-8"?>
<graph xmlns="http://www.xces.org/ns/GrAF/1.0/">
  <graphHeader>
  </graphHeader>
  <region xml:id="seg-r1" anchors="0 1"/>
  <region xml:id="seg-r2" anchors="1 2"/>
  <region xml:id="seg-r3" anchors="2 3"/>
  <region xml:id="seg-r4" anchors="3 4"/>
  <region xml:id="seg-r5" anchors="4 5"/>
  <region xml:id="seg-r6" anchors="5 6"/>
  <region xml:id="seg-r7" anchors="6 7"/>
  <region xml:id="seg-r8" anchors="7 8"/>
  <region xml:id="seg-r9" anchors="8 11"/>
  <region xml:id="seg-r10" anchors="11 12"/>
  <region xml:id="seg-r11" anchors="12 13"/>
</graph>
