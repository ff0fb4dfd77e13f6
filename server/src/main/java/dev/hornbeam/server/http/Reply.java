package dev.hornbeam.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;

/** A whole answer, made before it is sent. {@code isTruncated} says that a limit has left rows out. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Reply(int status, String type, byte[] body, boolean isTruncated) {
    static Reply json(int status, Object value) {
        return new Reply(
                status, "application/json", (Json.MAPPER.<JsonNode>valueToTree(value) + "\n").getBytes(UTF_8), false);
    }
}
