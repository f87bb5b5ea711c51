import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import org.antlr.v4.runtime.CharStream;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.Lexer;
import org.antlr.v4.runtime.Parser;
import org.antlr.v4.runtime.TokenStream;

/** Parses every file that `inputs` lists, with ANTLR's defaults, and prints the seconds of each round. */
public class Timer {
    public static void main(String[] arguments) throws Exception {
        var newLexer = Class.forName(arguments[0]).asSubclass(Lexer.class).getConstructor(CharStream.class);
        var newParser = Class.forName(arguments[1]).asSubclass(Parser.class).getConstructor(TokenStream.class);
        var startRule = newParser.getDeclaringClass().getMethod(arguments[2]);
        var paths = Files.readAllLines(Path.of("inputs"));
        var sources = new ArrayList<String>();
        for (var path : paths) {
            sources.add(Files.readString(Path.of(path)));
        }
        for (int left = Integer.parseInt(arguments[3]); left > 0; left--) {
            long start = System.nanoTime();
            for (int index = 0; index < sources.size(); index++) {
                var lexer = newLexer.newInstance(CharStreams.fromString(sources.get(index)));
                var parser = newParser.newInstance(new CommonTokenStream(lexer));
                startRule.invoke(parser);
                if (parser.getNumberOfSyntaxErrors() != 0) {
                    throw new IllegalStateException("ANTLR rejects " + paths.get(index));
                }
            }
            System.out.println((System.nanoTime() - start) * 1e-9);
        }
    }
}
