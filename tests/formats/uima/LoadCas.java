import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import org.apache.uima.UIMAFramework;
import org.apache.uima.cas.CAS;
import org.apache.uima.cas.impl.XmiCasDeserializer;
import org.apache.uima.cas.impl.XmiCasSerializer;
import org.apache.uima.cas.text.AnnotationFS;
import org.apache.uima.resource.metadata.FsIndexDescription;
import org.apache.uima.resource.metadata.TypePriorities;
import org.apache.uima.util.CasCreationUtils;
import org.apache.uima.util.XMLInputSource;
import org.apache.uima.util.XMLParser;

/**
 * Loads each STEM.xmi with the descriptors beside it and saves it again. STEM.seen gets a line for
 * each annotation, in the order of UIMA's own index, and one with the size of each index of ours.
 */
public class LoadCas {
    public static void main(String[] stems) throws Exception {
        XMLParser parser = UIMAFramework.getXMLParser();
        for (String stem : stems) {
            TypePriorities priorities = null;
            FsIndexDescription[] indexes = {};
            if (new File(stem + ".priorities.xml").exists()) {
                priorities = parser.parseTypePriorities(source(stem + ".priorities.xml"));
                indexes = parser.parseFsIndexCollection(source(stem + ".indexes.xml")).getFsIndexes();
            }
            CAS cas = CasCreationUtils.createCas(
                parser.parseTypeSystemDescription(source(stem + ".typesystem.xml")), priorities, indexes);
            try (InputStream in = new FileInputStream(stem + ".xmi")) {
                XmiCasDeserializer.deserialize(in, cas);
            }
            StringBuilder seen = new StringBuilder();
            for (AnnotationFS annotation : cas.getAnnotationIndex()) {
                seen.append(annotation.getType().getShortName() + "\t" + annotation.getCoveredText() + "\n");
            }
            for (FsIndexDescription index : indexes) {
                seen.append("index\t" + cas.getIndexRepository().getIndex(index.getLabel()).size() + "\n");
            }
            try (OutputStream out = new FileOutputStream(stem + ".seen")) {
                out.write(seen.toString().getBytes("UTF-8"));
            }
            try (OutputStream out = new FileOutputStream(stem + ".xmi")) {
                XmiCasSerializer.serialize(cas, out);
            }
        }
    }

    private static XMLInputSource source(String path) throws Exception {
        return new XMLInputSource(new File(path));
    }
}
