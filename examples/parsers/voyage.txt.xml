<?xml version="1.0" encoding="UTF-8"?>
<root>
  <document>
    <sentences>
      <sentence id="1">
        <tokens>
          <token id="1">
            <word>The</word>
            <lemma>the</lemma>
            <CharacterOffsetBegin>0</CharacterOffsetBegin>
            <CharacterOffsetEnd>3</CharacterOffsetEnd>
            <POS>DT</POS>
            <NER>O</NER>
          </token>
          <token id="2">
            <word>``</word>
            <lemma>``</lemma>
            <CharacterOffsetBegin>4</CharacterOffsetBegin>
            <CharacterOffsetEnd>5</CharacterOffsetEnd>
            <POS>``</POS>
            <NER>O</NER>
          </token>
          <token id="3">
            <word>Sea</word>
            <lemma>Sea</lemma>
            <CharacterOffsetBegin>5</CharacterOffsetBegin>
            <CharacterOffsetEnd>8</CharacterOffsetEnd>
            <POS>NNP</POS>
            <NER>MISC</NER>
          </token>
          <token id="4">
            <word>Star</word>
            <lemma>Star</lemma>
            <CharacterOffsetBegin>9</CharacterOffsetBegin>
            <CharacterOffsetEnd>13</CharacterOffsetEnd>
            <POS>NNP</POS>
            <NER>MISC</NER>
          </token>
          <token id="5">
            <word>''</word>
            <lemma>''</lemma>
            <CharacterOffsetBegin>13</CharacterOffsetBegin>
            <CharacterOffsetEnd>14</CharacterOffsetEnd>
            <POS>''</POS>
            <NER>O</NER>
          </token>
          <token id="6">
            <word>sailed</word>
            <lemma>sail</lemma>
            <CharacterOffsetBegin>15</CharacterOffsetBegin>
            <CharacterOffsetEnd>21</CharacterOffsetEnd>
            <POS>VBD</POS>
            <NER>O</NER>
          </token>
          <token id="7">
            <word>to</word>
            <lemma>to</lemma>
            <CharacterOffsetBegin>22</CharacterOffsetBegin>
            <CharacterOffsetEnd>24</CharacterOffsetEnd>
            <POS>TO</POS>
            <NER>O</NER>
          </token>
          <token id="8">
            <word>Oslo</word>
            <lemma>Oslo</lemma>
            <CharacterOffsetBegin>25</CharacterOffsetBegin>
            <CharacterOffsetEnd>29</CharacterOffsetEnd>
            <POS>NNP</POS>
            <NER>LOCATION</NER>
          </token>
          <token id="9">
            <word>.</word>
            <lemma>.</lemma>
            <CharacterOffsetBegin>29</CharacterOffsetBegin>
            <CharacterOffsetEnd>30</CharacterOffsetEnd>
            <POS>.</POS>
            <NER>O</NER>
          </token>
        </tokens>
        <parse>(ROOT (S (NP (DT The) (`` ``) (NNP Sea) (NNP Star) ('' '')) (VP (VBD sailed) (PP (TO to) (NP (NNP Oslo)))) (. .))) </parse>
        <dependencies type="basic-dependencies">
          <dep type="root">
            <governor idx="0">ROOT</governor>
            <dependent idx="6">sailed</dependent>
          </dep>
          <dep type="det">
            <governor idx="4">Star</governor>
            <dependent idx="1">The</dependent>
          </dep>
          <dep type="nn">
            <governor idx="4">Star</governor>
            <dependent idx="3">Sea</dependent>
          </dep>
          <dep type="nsubj">
            <governor idx="6">sailed</governor>
            <dependent idx="4">Star</dependent>
          </dep>
          <dep type="prep">
            <governor idx="6">sailed</governor>
            <dependent idx="7">to</dependent>
          </dep>
          <dep type="pobj">
            <governor idx="7">to</governor>
            <dependent idx="8">Oslo</dependent>
          </dep>
        </dependencies>
        <dependencies type="collapsed-dependencies">
          <dep type="root">
            <governor idx="0">ROOT</governor>
            <dependent idx="6">sailed</dependent>
          </dep>
          <dep type="det">
            <governor idx="4">Star</governor>
            <dependent idx="1">The</dependent>
          </dep>
          <dep type="nn">
            <governor idx="4">Star</governor>
            <dependent idx="3">Sea</dependent>
          </dep>
          <dep type="nsubj">
            <governor idx="6">sailed</governor>
            <dependent idx="4">Star</dependent>
          </dep>
          <dep type="prep_to">
            <governor idx="6">sailed</governor>
            <dependent idx="8">Oslo</dependent>
          </dep>
        </dependencies>
      </sentence>
      <sentence id="2">
        <tokens>
          <token id="1">
            <word>It</word>
            <lemma>it</lemma>
            <CharacterOffsetBegin>31</CharacterOffsetBegin>
            <CharacterOffsetEnd>33</CharacterOffsetEnd>
            <POS>PRP</POS>
            <NER>O</NER>
          </token>
          <token id="2">
            <word>stayed</word>
            <lemma>stay</lemma>
            <CharacterOffsetBegin>34</CharacterOffsetBegin>
            <CharacterOffsetEnd>40</CharacterOffsetEnd>
            <POS>VBD</POS>
            <NER>O</NER>
          </token>
          <token id="3">
            <word>-LRB-</word>
            <lemma>-lrb-</lemma>
            <CharacterOffsetBegin>41</CharacterOffsetBegin>
            <CharacterOffsetEnd>42</CharacterOffsetEnd>
            <POS>-LRB-</POS>
            <NER>O</NER>
          </token>
          <token id="4">
            <word>briefly</word>
            <lemma>briefly</lemma>
            <CharacterOffsetBegin>42</CharacterOffsetBegin>
            <CharacterOffsetEnd>49</CharacterOffsetEnd>
            <POS>RB</POS>
            <NER>O</NER>
          </token>
          <token id="5">
            <word>-RRB-</word>
            <lemma>-rrb-</lemma>
            <CharacterOffsetBegin>49</CharacterOffsetBegin>
            <CharacterOffsetEnd>50</CharacterOffsetEnd>
            <POS>-RRB-</POS>
            <NER>O</NER>
          </token>
          <token id="6">
            <word>.</word>
            <lemma>.</lemma>
            <CharacterOffsetBegin>50</CharacterOffsetBegin>
            <CharacterOffsetEnd>51</CharacterOffsetEnd>
            <POS>.</POS>
            <NER>O</NER>
          </token>
        </tokens>
        <parse>(ROOT (S (NP (PRP It)) (VP (VBD stayed) (PRN (-LRB- -LRB-) (ADVP (RB briefly)) (-RRB- -RRB-))) (. .))) </parse>
        <dependencies type="basic-dependencies">
          <dep type="root">
            <governor idx="0">ROOT</governor>
            <dependent idx="2">stayed</dependent>
          </dep>
          <dep type="nsubj">
            <governor idx="2">stayed</governor>
            <dependent idx="1">It</dependent>
          </dep>
          <dep type="advmod">
            <governor idx="2">stayed</governor>
            <dependent idx="4">briefly</dependent>
          </dep>
        </dependencies>
        <dependencies type="collapsed-dependencies">
          <dep type="root">
            <governor idx="0">ROOT</governor>
            <dependent idx="2">stayed</dependent>
          </dep>
          <dep type="nsubj">
            <governor idx="2">stayed</governor>
            <dependent idx="1">It</dependent>
          </dep>
          <dep type="advmod">
            <governor idx="2">stayed</governor>
            <dependent idx="4">briefly</dependent>
          </dep>
        </dependencies>
      </sentence>
    </sentences>
    <coreference>
      <coreference>
        <mention representative="true">
          <sentence>1</sentence>
          <start>1</start>
          <end>6</end>
          <head>4</head>
        </mention>
        <mention>
          <sentence>2</sentence>
          <start>1</start>
          <end>2</end>
          <head>1</head>
        </mention>
      </coreference>
    </coreference>
  </document>
</root>
