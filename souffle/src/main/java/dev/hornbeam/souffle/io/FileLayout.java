package dev.hornbeam.souffle.io;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.souffle.syntax.Element;
import dev.hornbeam.souffle.syntax.Refusals;
import java.nio.file.Path;
import java.util.Map;

/** The parameters of a directive that say how its rows are written. */
record FileLayout(String delimiter, boolean isRfc4180, boolean hasHeaders, boolean isStandardStream) {
    static FileLayout of(Element.Transfer transfer) {
        Map<String, String> parameters = transfer.parameters();
        String medium = parameters.getOrDefault("IO", "file");
        if (!medium.equals("file") && !medium.equals(transfer.operation().equals("input") ? "stdin" : "stdout")) {
            throw Refusals.of(
                    "IO=" + medium + " is not supported",
                    transfer.span(),
                    "use IO=file; hornbeam load reads SQLite and JSON into a database");
        }
        boolean isRfc4180 = isSet(transfer, "rfc4180");
        String delimiter =
                parameters.getOrDefault("delimiter", isRfc4180 ? "," : "\t").replace("\\t", "\t");
        if (delimiter.isEmpty() || (isRfc4180 && delimiter.contains("\""))) {
            throw new InputException(
                    Code.BAD_DECLARATION,
                    transfer.span(),
                    "this delimiter cannot part fields",
                    "give one or more characters, and with rfc4180 no quote");
        }
        return new FileLayout(delimiter, isRfc4180, isSet(transfer, "headers"), !medium.equals("file"));
    }

    static boolean isSet(Element.Transfer transfer, String parameter) {
        return "true".equals(transfer.parameters().get(parameter));
    }

    /** The file that a directive names, or else the relation's own with that ending. */
    static Path fileOf(Element.Transfer transfer, Path folder, String ending) {
        Map<String, String> parameters = transfer.parameters();
        return folder.resolve(parameters.getOrDefault(
                        "filename", parameters.getOrDefault("name", transfer.relation()) + ending))
                .normalize();
    }
}
