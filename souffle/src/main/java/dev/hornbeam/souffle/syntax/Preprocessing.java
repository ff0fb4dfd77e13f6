package dev.hornbeam.souffle.syntax;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.syntax.Parser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EmptyStackException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.anarres.cpp.Feature;
import org.anarres.cpp.LexerException;
import org.anarres.cpp.Preprocessor;
import org.anarres.cpp.PreprocessorListener;
import org.anarres.cpp.StringLexerSource;
import org.anarres.cpp.Token;
import org.anarres.cpp.VirtualFile;
import org.anarres.cpp.VirtualFileSystem;
import org.jspecify.annotations.Nullable;

/** Runs the C preprocessor over a program. The result is one text, with marks that say where its lines came from. */
public final class Preprocessing {
    /**
     * What the command line gives the preprocessor.
     *
     * @param reader opens an included file. Without one, nothing can be included.
     */
    public record Setup(
            List<Path> folders,
            Map<String, String> macros,
            @Nullable Function<Path, Source> reader) {
        public static final Setup NO_FILES = new Setup(List.of(), Map.of(), null);
    }

    /** The library says nothing of a condition that is left open, but then this word after the program does not come out. */
    private static final String END = "__end_of_the_program__";

    private static final int DEEPEST_INCLUDE = 200;
    private static final int BYTES_PER_TOKEN = 16;
    private static final Pattern NEEDS_IT = Pattern.compile(
            "(?m)^\uFEFF?[ \t]*(?:#(?!line \\d+ \"[^\"]*\"$)|\\.include\\s|\\.once\\b)|\\\\$|RAM_DOMAIN_SIZE");
    private static final Pattern OWN_INCLUDE = Pattern.compile("(?m)^([ \t]*)\\.(?=include\\s)");
    private static final Pattern OWN_ONCE = Pattern.compile("(?m)^[ \t]*\\.once\\b");

    private final Setup setup;
    private final Meter meter;
    private final Expander expander = new Expander();
    private final StringBuilder out = new StringBuilder();

    /** The files that are being read, the innermost first. */
    private final Deque<FileText> open = new ArrayDeque<>();

    private long tokens;

    private Preprocessing(Setup setup, Meter meter) {
        this.setup = setup;
        this.meter = meter;
    }

    /** Several files are read as one that includes each. */
    public static Source of(List<Source> files, Setup setup, Meter meter) {
        if (files.size() == 1
                && setup.macros().isEmpty()
                && !NEEDS_IT.matcher(files.get(0).text()).find()) {
            return files.get(0);
        }
        return new Source(files.get(0).name(), new Preprocessing(setup, meter).expand(files));
    }

    private String expand(List<Source> files) {
        try (Expander preprocessor = expander) {
            preprocessor.setFileSystem(new Folders());
            preprocessor.setListener(new Complaints());
            preprocessor.addFeatures(Feature.PRAGMA_ONCE, Feature.INCLUDENEXT);
            preprocessor.setSystemIncludePath(
                    Stream.concat(setup.folders().stream().map(Path::toString), Stream.of("."))
                            .toList());
            preprocessor.addMacro("RAM_DOMAIN_SIZE", "64");
            for (Map.Entry<String, String> macro : setup.macros().entrySet()) {
                preprocessor.addMacro(macro.getKey(), macro.getValue());
            }
            files.forEach(file -> preprocessor.addInput(new FileText(file)));
            preprocessor.addInput(new StringLexerSource(END + "\n", true));
            copyTokens();
            if (!out.toString().endsWith(END + "\n")) {
                throw new InputException(
                        Code.SYNTAX,
                        "an #if, #ifdef or #ifndef in " + files.get(0).name()
                                + ", or in a file that it includes, is never closed",
                        "add its #endif");
            }
            return out.substring(0, out.length() - END.length() - 1);
        } catch (LexerException
                | IOException
                | IllegalStateException
                | IndexOutOfBoundsException
                | EmptyStackException
                | StackOverflowError failure) {
            throw error(
                    open.isEmpty() ? 1 : open.element().getLine(),
                    "the preprocessor cannot go on: "
                            + Objects.toString(failure.getMessage(), "the directives or macros nest wrongly"));
        }
    }

    private void copyTokens() throws IOException, LexerException {
        String file = "";
        int line = 0;
        StringBuilder indent = new StringBuilder();
        boolean startsLine = true;
        for (Token token = expander.token(); token.getType() != Token.EOF; token = expander.token()) {
            String text = token.getText();
            boolean isLayout = token.getType() == Token.NL
                    || token.getType() == Token.WHITESPACE
                    || token.getType() == Token.CCOMMENT
                    || token.getType() == Token.CPPCOMMENT;
            FileText from = open.peek();
            boolean endsLine = isLayout
                    ? token.getType() == Token.NL || text.contains("\n")
                    : from != null && !from.getName().equals(file);
            if (endsLine && !startsLine) {
                out.append('\n');
                line++;
                startsLine = true;
            }
            if (isLayout && endsLine) {
                indent.setLength(0);
            } else if (isLayout) {
                (startsLine ? indent : out)
                        .append(token.getType() == Token.WHITESPACE ? text : " ".repeat(text.length()));
            } else {
                if (startsLine && from != null) {
                    int own = expander.isInAFile() ? token.getLine() : from.getLine();
                    out.append(
                            from.getName().equals(file) && own >= line && own < line + 8
                                    ? "\n".repeat(own - line)
                                    : Source.lineMark(own, from.getName()));
                    out.append(indent);
                    indent.setLength(0);
                    file = from.getName();
                    line = own;
                }
                startsLine = false;
                out.append(text);
                meter.charge(2L * text.length());
            }
            if (out.length() > Parser.MAX_LENGTH) {
                throw Parser.tooLong(file);
            }
        }
        if (!startsLine) {
            out.append('\n');
        }
    }

    private InputException error(int line, String message) {
        Source file = open.isEmpty() ? null : open.element().file;
        String[] lines = file == null ? new String[0] : file.text().split("\r\n|[\r\n]", -1);
        String text = line >= 1 && line <= lines.length ? lines[line - 1] : "";
        Span place = file == null ? null : new Span(new Source(file.name(), text, line), 0, text.length());
        return message.startsWith("File not found") && setup.reader() == null
                ? new InputException(
                        Code.NOT_SUPPORTED,
                        place,
                        "files are included only on the command line, and a server opens none",
                        "send the whole text, as hornbeam rules put does")
                : new InputException(
                        Code.SYNTAX,
                        place,
                        message,
                        message.startsWith("File not found")
                                ? "give its folder with -I"
                                : "mend the directive, or set the macros that it needs with -M");
    }

    /** The library asks for its source before each token that it reads, also inside a macro's arguments, which can grow exponentially. */
    private final class Expander extends Preprocessor {
        @Override
        protected org.anarres.cpp.Source getSource() {
            meter.spend(1);
            meter.charge(BYTES_PER_TOKEN);
            if (++tokens > 2L * Parser.MAX_LENGTH) {
                throw Parser.tooLong("the program with its macros expanded");
            }
            return super.getSource();
        }

        boolean isInAFile() {
            return super.getSource() instanceof FileText;
        }
    }

    /** Soufflé's own directives for including are read as the preprocessor's. */
    private static final class FileText extends StringLexerSource {
        private final Source file;

        FileText(Source file) {
            super(
                    OWN_ONCE.matcher(OWN_INCLUDE
                                            .matcher(file.text().replace('\uFEFF', ' '))
                                            .replaceAll("$1#"))
                                    .replaceAll("#pragma once")
                            + "\n",
                    true);
            this.file = file;
        }

        @Override
        public String getPath() {
            return file.name();
        }

        @Override
        public String getName() {
            return file.name();
        }
    }

    private final class Complaints implements PreprocessorListener {
        @Override
        public void handleWarning(org.anarres.cpp.Source source, int line, int column, String message) {
            // They are about C's numbers and escapes, which are not Soufflé's.
        }

        @Override
        public void handleError(org.anarres.cpp.Source source, int line, int column, String message) {
            throw error(
                    line > 0 || open.isEmpty() ? line : open.element().getLine(),
                    message.replaceFirst("^(File not found: .*?) in [ .(].*", "$1"));
        }

        @Override
        public void handleSourceChange(org.anarres.cpp.Source source, SourceChangeEvent event) {
            if (source instanceof FileText file && event == SourceChangeEvent.POP) {
                open.remove(file);
            } else if (source instanceof FileText file && event == SourceChangeEvent.PUSH) {
                if (open.size() == DEEPEST_INCLUDE) {
                    throw error(open.element().getLine() - 1, "files include one another without end");
                }
                open.push(file);
            }
        }
    }

    private final class Folders implements VirtualFileSystem {
        @Override
        public VirtualFile getFile(String path) {
            return new Included(Path.of(setup.reader() == null ? "" : path).normalize());
        }

        @Override
        public VirtualFile getFile(String folder, String name) {
            return getFile(folder).getChildFile(name);
        }
    }

    private final class Included implements VirtualFile {
        private final Path path;

        Included(Path path) {
            this.path = path;
        }

        @Override
        public boolean isFile() {
            return setup.reader() != null && Files.isRegularFile(path);
        }

        @Override
        public String getPath() {
            return path.toString();
        }

        @Override
        public String getName() {
            return path.toString();
        }

        @Override
        public VirtualFile getParentFile() {
            return new Included(path.resolveSibling(""));
        }

        @Override
        public VirtualFile getChildFile(String name) {
            return setup.reader() == null
                    ? this
                    : new Included(path.resolve(name).normalize());
        }

        @Override
        public org.anarres.cpp.Source getSource() {
            return new FileText(requireNonNull(setup.reader()).apply(path));
        }
    }
}
