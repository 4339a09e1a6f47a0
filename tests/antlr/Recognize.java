import org.antlr.v4.runtime.BailErrorStrategy;
import org.antlr.v4.runtime.CharStream;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.Lexer;
import org.antlr.v4.runtime.Parser;
import org.antlr.v4.runtime.TokenStream;
import org.antlr.v4.runtime.atn.PredictionMode;

/**
 * Runs a generated parser in ANTLR's fastest mode: SLL prediction, no recovery and no tree.
 * The arguments are the grammar's name, its first rule and a file. A mistake ends in an exception.
 */
public class Recognize {
    public static void main(String[] arguments) throws Exception {
        var lexerClass = Class.forName(arguments[0] + "Lexer").asSubclass(Lexer.class);
        var parserClass = Class.forName(arguments[0] + "Parser").asSubclass(Parser.class);
        CharStream text = CharStreams.fromFileName(arguments[2]);
        Lexer lexer = lexerClass.getConstructor(CharStream.class).newInstance(text);
        Parser parser =
                parserClass.getConstructor(TokenStream.class).newInstance(new CommonTokenStream(lexer));
        parser.getInterpreter().setPredictionMode(PredictionMode.SLL);
        parser.setErrorHandler(new BailErrorStrategy());
        parser.setBuildParseTree(false);
        parserClass.getMethod(arguments[1]).invoke(parser);
    }
}
