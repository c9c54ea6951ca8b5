# Minimizing, last of three files: the nodes of a block are equal, and so are edges with equal
# annotations and ends. Each is marked work:into the equal one whose IRI sorts first.

PREFIX graf: <https://w3id.org/graf2rdf/graf#>
PREFIX work: <urn:graf2rdf:merge:>

INSERT { ?edge work:block ?block }
WHERE {
  ?edge graf:from ?source ; graf:to ?target .
  OPTIONAL { ?edge work:says ?sum }
  OPTIONAL { ?source work:block ?sourceBlock }
  OPTIONAL { ?target work:block ?targetBlock }
  BIND (CONCAT(
    STR(COALESCE(?sourceBlock, ?source)), " ", STR(COALESCE(?targetBlock, ?target)), " ",
    COALESCE(?sum, "")
  ) AS ?block)
} ;

INSERT { ?element work:into ?survivor }
WHERE {
  {
    SELECT ?block (IRI(MIN(STR(?any))) AS ?survivor)
    WHERE { ?any work:block ?block }
    GROUP BY ?block
    HAVING (COUNT(*) > 1)
  }
  ?element work:block ?block .
  FILTER (?element != ?survivor)
} ;

DELETE WHERE { work:refinement work:round ?round } ;
DELETE WHERE { ?element work:block ?block } ;
DELETE WHERE { ?element work:says ?sum }
