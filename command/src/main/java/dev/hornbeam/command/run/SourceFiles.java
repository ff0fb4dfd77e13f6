package dev.hornbeam.command.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.syntax.Parser;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads the files that a command names. A file called - is standard input. */
public final class SourceFiles {
    private SourceFiles() {}

    public static Input open(Path file, Terminal terminal) {
        try {
            return file.toString().equals("-") ? Input.copyOf("<stdin>", terminal.in()) : Input.of(file);
        } catch (IOException failure) {
            throw FileProblems.unreadable("standard input", failure);
        }
    }

    public static Source read(Path file, Terminal terminal) {
        try (Input input = open(file, terminal);
                InputStream in = input.open()) {
            byte[] bytes = in.readNBytes(Parser.MAX_LENGTH + 1);
            if (bytes.length > Parser.MAX_LENGTH) {
                throw Parser.tooLong(input.name());
            }
            boolean wide = bytes.length >= 2 && (bytes[0] & bytes[1] & 0xFE) == 0xFE;
            ByteBuffer undecoded = ByteBuffer.wrap(bytes);
            try {
                return new Source(
                        input.name(),
                        (wide ? StandardCharsets.UTF_16 : UTF_8)
                                .newDecoder()
                                .decode(undecoded)
                                .toString());
            } catch (CharacterCodingException notUtf8) {
                String before = new String(bytes, 0, undecoded.position(), UTF_8);
                throw new InputException(
                        Code.SYNTAX,
                        new Span(new Source(input.name(), before), before.length(), before.length()),
                        "the next character is not valid UTF-8",
                        "save the file as UTF-8");
            }
        } catch (IOException failure) {
            throw FileProblems.unreadable(file, failure);
        }
    }

    /** A secret on the first line of a file. */
    public static String secret(Path file, String flag) {
        try {
            String secret = Files.readString(file).strip();
            if (!secret.matches("[ -~]+")) {
                throw new UsageException(
                        "the file for " + flag + " must hold one line of plain ASCII, and " + file + " does not");
            }
            return secret;
        } catch (IOException failure) {
            throw new UsageException("cannot read " + file + " for " + flag + ": " + FileProblems.reason(failure));
        }
    }
}
