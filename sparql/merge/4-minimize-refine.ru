# Minimizing, second of three files: split the blocks whose nodes have edges to different blocks.
#
# Run it again for as long as this is true:
#   ASK { ?block <urn:graf2rdf:merge:unsettled> true }

PREFIX graf: <https://w3id.org/graf2rdf/graf#>
PREFIX work: <urn:graf2rdf:merge:>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>

# An edge counts by its annotations and the block of its target, and not by its place.
INSERT { ?node work:reaches ?fact }
WHERE {
  ?block work:unsettled true .
  ?node work:block ?block .
  ?edge graf:from ?node ; graf:to ?target .
  OPTIONAL { ?edge work:says ?sum }
  OPTIONAL { ?target work:block ?targetBlock }
  BIND (CONCAT(COALESCE(?sum, ""), " ", STR(COALESCE(?targetBlock, ?target))) AS ?fact)
} ;

INSERT { ?node work:proposed ?new }
WHERE {
  {
    SELECT ?node ?block (CONCAT(STR(SUM(?high)), "-", STR(SUM(?low))) AS ?sum)
    WHERE {
      ?block work:unsettled true .
      ?node work:block ?block .
      OPTIONAL { ?node work:reaches ?fact }
      BIND (CONCAT(
        REPLACE(SHA256(COALESCE(?fact, "")), "[a-f]", ""), "00000000000000000000000000"
      ) AS ?digits)
      BIND (xsd:integer(SUBSTR(?digits, 1, 13)) AS ?high)
      BIND (xsd:integer(SUBSTR(?digits, 14, 13)) AS ?low)
    }
    GROUP BY ?node ?block
  }
  BIND (IRI(CONCAT(STR(work:), SHA256(CONCAT(STR(?block), " ", ?sum)))) AS ?new)
} ;

INSERT { ?block work:splits true }
WHERE {
  SELECT ?block
  WHERE { ?block work:unsettled true . ?node work:block ?block ; work:proposed ?new }
  GROUP BY ?block
  HAVING (COUNT(DISTINCT ?new) > 1)
} ;

DELETE { ?node work:block ?block }
INSERT { ?node work:block ?new ; work:moved true }
WHERE { ?block work:splits true . ?node work:block ?block ; work:proposed ?new } ;

DELETE WHERE { ?block work:unsettled true } ;

# Only the blocks with an edge to a node that moved need another look.
INSERT { ?block work:unsettled true }
WHERE { ?node work:moved true . ?edge graf:to ?node ; graf:from ?source . ?source work:block ?block } ;

DELETE WHERE { ?node work:reaches ?fact } ;
DELETE WHERE { ?node work:proposed ?new } ;
DELETE WHERE { ?node work:moved true } ;
DELETE WHERE { ?block work:splits true }
