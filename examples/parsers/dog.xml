<s id="4">
  <words pos="true">
    <word ind="1" pos="PRP$">My</word>
    <word ind="2" pos="NN">dog</word>
    <word ind="3" pos="VBD">chased</word>
    <word ind="4" pos="DT">a</word>
    <word ind="5" pos="NN">cat</word>
    <word ind="6" pos="IN">for</word>
    <word ind="7" pos="NN">fun</word>
    <word ind="8" pos=".">.</word>
  </words>
  <dependencies style="typed">
    <dep type="poss">
      <governor idx="2">dog</governor>
      <dependent idx="1">My</dependent>
    </dep>
    <dep type="nsubj">
      <governor idx="3">chased</governor>
      <dependent idx="2">dog</dependent>
    </dep>
    <dep type="det">
      <governor idx="5">cat</governor>
      <dependent idx="4">a</dependent>
    </dep>
    <dep type="dobj">
      <governor idx="3">chased</governor>
      <dependent idx="5">cat</dependent>
    </dep>
    <dep type="prep_for">
      <governor idx="3">chased</governor>
      <dependent idx="7">fun</dependent>
    </dep>
  </dependencies>
</s>
