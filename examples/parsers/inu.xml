<sentence>
 <chunk id="0" link="1" rel="D" score="1.246175" head="0" func="1">
  <tok id="0" feature="名詞,代名詞,一般,*,*,*,私,ワタシ,ワタシ" ne="O">私</tok>
  <tok id="1" feature="助詞,連体化,*,*,*,*,の,ノ,ノ" ne="O">の</tok>
 </chunk>
 <chunk id="1" link="4" rel="D" score="0.000000" head="2" func="3">
  <tok id="2" feature="名詞,一般,*,*,*,*,犬,イヌ,イヌ" ne="O">犬</tok>
  <tok id="3" feature="助詞,係助詞,*,*,*,*,は,ハ,ワ" ne="O">は</tok>
 </chunk>
 <chunk id="2" link="4" rel="D" score="0.000000" head="4" func="5">
  <tok id="4" feature="名詞,サ変接続,*,*,*,*,いたずら,イタズラ,イタズラ" ne="O">いたずら</tok>
  <tok id="5" feature="助詞,格助詞,一般,*,*,*,で,デ,デ" ne="O">で</tok>
 </chunk>
 <chunk id="3" link="4" rel="D" score="0.000000" head="6" func="7">
  <tok id="6" feature="名詞,一般,*,*,*,*,猫,ネコ,ネコ" ne="O">猫</tok>
  <tok id="7" feature="助詞,格助詞,一般,*,*,*,を,ヲ,ヲ" ne="O">を</tok>
 </chunk>
 <chunk id="4" link="-1" rel="D" score="0.000000" head="8" func="9">
  <tok id="8" feature="動詞,自立,*,*,一段,連用形,追いかける,オイカケ,オイカケ" ne="O">追いかけ</tok>
  <tok id="9" feature="助動詞,*,*,*,特殊・タ,基本形,た,タ,タ" ne="O">た</tok>
 </chunk>
</sentence>
