import java.io.BufferedReader;
import java.io.InputStreamReader;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.tree.ParseTree;
import org.antlr.v4.runtime.tree.TerminalNode;
import org.antlr.v4.tool.Grammar;

/** Reads lines of a grammar and its inputs, parted by tabs, and prints a tree for each input. */
public class Trees {
    public static void main(String[] arguments) throws Exception {
        BufferedReader lines = new BufferedReader(new InputStreamReader(System.in));
        for (String line = lines.readLine(); line != null; line = lines.readLine()) {
            String[] fields = line.split("\t");
            Grammar grammar = new Grammar(fields[0]);
            for (int index = 1; index < fields.length; index++) {
                var lexer = grammar.createLexerInterpreter(CharStreams.fromString(fields[index]));
                var parser = grammar.createParserInterpreter(new CommonTokenStream(lexer));
                ParseTree tree = parser.parse(0);
                System.out.println(parser.getNumberOfSyntaxErrors() > 0 ? "error" : bracketed(tree));
            }
        }
    }

    static String bracketed(ParseTree tree) {
        if (tree instanceof TerminalNode) {
            return ((TerminalNode) tree).getSymbol().getType() == Token.EOF ? "" : tree.getText();
        }
        StringBuilder text = new StringBuilder("[");
        for (int index = 0; index < tree.getChildCount(); index++) {
            text.append(bracketed(tree.getChild(index)));
        }
        return text + "]";
    }
}
