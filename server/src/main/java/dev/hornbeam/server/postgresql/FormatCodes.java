package dev.hornbeam.server.postgresql;

import java.util.ArrayList;
import java.util.List;

/** Which values are binary and which text: no code for all text, one for all, or one each. */
record FormatCodes(List<Boolean> binary) {
    static final FormatCodes TEXT = new FormatCodes(List.of());
    static final FormatCodes BINARY = new FormatCodes(List.of(true));

    static FormatCodes read(Message message) {
        List<Boolean> binary = new ArrayList<>();
        for (int count = message.int16(); binary.size() < count; ) {
            int code = message.int16();
            if (code > 1) {
                throw Fault.malformed("there is no format " + code);
            }
            binary.add(code == 1);
        }
        return new FormatCodes(binary);
    }

    void requireFit(int values) {
        if (binary.size() > 1 && binary.size() != values) {
            throw Fault.malformed("there are " + binary.size() + " formats for " + values + " values");
        }
    }

    boolean isBinary(int position) {
        return !binary.isEmpty() && binary.get(binary.size() == 1 ? 0 : position);
    }
}
