# Remove the dummy nodes of an earlier merge. 7-alternatives.ru builds them again, with the same
# IRIs, from the layers that are there now.

PREFIX graf: <https://w3id.org/graf2rdf/graf#>

DELETE { ?layer graf:dependsOn ?other }
WHERE { ?layer graf:name "merged" ; graf:dependsOn ?other } ;

DELETE { ?edge ?property ?value }
WHERE {
  ?dummy graf:space "merged" .
  FILTER EXISTS { ?dummy graf:label "dummy" }
  ?edge graf:from ?dummy .
  FILTER (STRBEFORE(STR(?edge), "#") = STRBEFORE(STR(?dummy), "#"))
  ?edge ?property ?value .
} ;

DELETE { ?dummy ?property ?value }
WHERE {
  ?dummy graf:space "merged" .
  FILTER EXISTS { ?dummy graf:label "dummy" ; a graf:Node }
  ?dummy ?property ?value .
}
