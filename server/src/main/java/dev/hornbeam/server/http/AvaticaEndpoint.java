package dev.hornbeam.server.http;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.hornbeam.database.jdbc.JdbcService;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.server.guard.Admission;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.apache.calcite.avatica.proto.Common;
import org.apache.calcite.avatica.proto.Requests;
import org.apache.calcite.avatica.remote.JsonService;
import org.apache.calcite.avatica.remote.ProtobufTranslation;
import org.apache.calcite.avatica.remote.ProtobufTranslationImpl;
import org.apache.calcite.avatica.remote.Service;

/** JDBC over HTTP, in both of Avatica's serialisations. An SQL error is an answer like any other, so its status is 200. */
final class AvaticaEndpoint {
    private static final ProtobufTranslation PROTOBUF = new ProtobufTranslationImpl();

    /** A parameter takes a few bytes on the wire, and is then several objects. */
    private static final int BYTES_PER_PROTOBUF_BYTE = 16;

    private final JdbcService service;
    private final Admission admission;
    private final Resends resends = new Resends();

    AvaticaEndpoint(JdbcService service, Admission admission) {
        this.service = service;
        this.admission = admission;
    }

    void protobuf(Exchange exchange) throws IOException {
        exchange.memory()
                .charge((long) BYTES_PER_PROTOBUF_BYTE * exchange.body().bytes().length);

        Service.Request request = decode(() -> {
            Common.WireMessage wire =
                    Common.WireMessage.parseFrom(exchange.body().bytes());
            if (wire.getName().endsWith("$ExecuteRequest")) {
                // The signature that a driver sends back is not needed, and Avatica would load any class that it names.
                Requests.ExecuteRequest.Builder execute =
                        Requests.ExecuteRequest.parseFrom(wire.getWrappedMessage()).toBuilder();
                execute.getStatementHandleBuilder().clearSignature();
                wire = wire.toBuilder()
                        .setWrappedMessage(execute.build().toByteString())
                        .build();
            }
            return PROTOBUF.parseRequest(wire.toByteArray());
        });
        exchange.send(200, "application/octet-stream", PROTOBUF.serializeResponse(answer(request, exchange)));
    }

    void json(Exchange exchange) throws IOException {
        JsonNode tree = exchange.body().json();

        Service.Request request = decode(() -> {
            tree.findParents("signature").forEach(handle -> ((ObjectNode) handle).remove("signature"));
            return JsonService.MAPPER.treeToValue(tree, Service.Request.class);
        });
        exchange.send(200, "application/json", JsonService.MAPPER.writeValueAsBytes(answer(request, exchange)));
    }

    private static Service.Request decode(Callable<Service.Request> decoder) {
        try {
            return requireNonNull(decoder.call());
        } catch (Exception malformed) {
            throw new InputException(
                    Code.BAD_REQUEST,
                    "this is not a request of Avatica's protocol",
                    "protobuf goes to /avatica, and JSON to /avatica/json");
        }
    }

    private Service.Response answer(Service.Request request, Exchange exchange) {
        Supplier<Service.Response> work = () -> service.handle(request, exchange.caller());
        try (Admission.Place place = service.isWork(request) ? admission.enter() : Admission.Place.FREE) {
            exchange.occupy(place);
            return service.changesState(request) ? resends.once(exchange, work) : work.get();
        }
    }
}
