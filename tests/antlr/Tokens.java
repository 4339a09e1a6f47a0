import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.EmptyStackException;
import org.antlr.v4.runtime.BaseErrorListener;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.LexerInterpreter;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Recognizer;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.tool.LexerGrammar;

/**
 * Cuts texts into tokens with ANTLR's own lexer.
 *
 * <p>A line of the input is a lexer grammar and some texts, with tabs between them. For each text, a
 * line of the output has the tokens that a parser would get, as NAME:text. It ends with "?" at the
 * first character that no token matches, and with "!" where a mode is popped off an empty stack.
 */
public final class Tokens {
    private Tokens() {}

    private static final class Unmatched extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    public static void main(String[] arguments) throws IOException, org.antlr.runtime.RecognitionException {
        var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        var output = new StringBuilder();
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            String[] fields = line.split("\t", -1);
            LexerInterpreter lexer = lexer(fields[0]);
            for (int at = 1; at < fields.length; at++) {
                lexer.setInputStream(CharStreams.fromString(fields[at]));
                addTokens(lexer, output);
                output.append('\n');
            }
        }
        System.out.writeBytes(output.toString().getBytes(StandardCharsets.UTF_8));
        System.out.flush();
    }

    private static LexerInterpreter lexer(String text) throws org.antlr.runtime.RecognitionException {
        var grammar = new LexerGrammar(text);
        if (grammar.tool.getNumErrors() > 0) {
            throw new IllegalArgumentException(text);
        }
        LexerInterpreter lexer = grammar.createLexerInterpreter(CharStreams.fromString(""));
        lexer.removeErrorListeners();
        lexer.addErrorListener(new BaseErrorListener() {
            @Override
            public void syntaxError(Recognizer<?, ?> recognizer, Object symbol, int line, int column,
                    String message, RecognitionException cause) {
                throw new Unmatched();
            }
        });
        return lexer;
    }

    private static void addTokens(LexerInterpreter lexer, StringBuilder output) {
        try {
            for (Token token = lexer.nextToken(); token.getType() != Token.EOF; token = lexer.nextToken()) {
                if (token.getChannel() == Token.DEFAULT_CHANNEL) {
                    String name = lexer.getVocabulary().getSymbolicName(token.getType());
                    output.append(name).append(':').append(token.getText()).append(' ');
                }
            }
        } catch (Unmatched unmatched) {
            output.append('?');
        } catch (EmptyStackException empty) {
            output.append('!');
        }
    }
}
