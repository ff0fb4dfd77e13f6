package dev.hornbeam.server.postgresql;

import dev.hornbeam.database.Session;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.formats.table.TemporaryFiles;
import dev.hornbeam.server.guard.ServerOptions;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Heading;
import dev.hornbeam.storage.schema.TableDefinition;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/** Takes a COPY FROM STDIN. Its data is gathered in a temporary file first, so that a slow sender holds no lock and no place in the queue. */
final class CopyReceiver {
    private final Command.CopyIn command;
    private final Session session;
    private final ServerOptions.Capacity capacity;
    private final String table;
    private final Heading columns;
    private final FileChannel file;
    private final OutputStream spool;
    private long bytes;

    CopyReceiver(Command.CopyIn command, Session session, ServerOptions.Capacity capacity, MessageWriter out) {
        session.requireWriting();
        TableDefinition target = session.table(command.table());
        List<String> names = command.columns().isEmpty() ? target.columnNames() : command.columns();
        if (Set.copyOf(names).size() < names.size()) {
            throw Fault.error("42701", "a column is named twice", "name each once");
        }
        this.command = command;
        this.session = session;
        this.capacity = capacity;
        this.table = target.name();
        this.columns = new Heading(
                names,
                Arrays.stream(target.positions(names))
                        .mapToObj(position ->
                                DataType.of(target.columns().get(position).type()))
                        .toList());
        command.options().announce('G', names.size(), out);
        out.flush();
        try {
            this.file = TemporaryFiles.unnamed();
            this.spool = new BufferedOutputStream(Channels.newOutputStream(file), 1 << 16);
        } catch (IOException failure) {
            throw unusable(failure);
        }
    }

    String description() {
        return "COPY " + table + " FROM STDIN";
    }

    /** Returns whether the data is complete. */
    boolean accept(Message message) {
        if (message.type == 'd') {
            bytes += message.size();
            if (bytes > capacity.maxUpload()) {
                throw Fault.error(
                        "54000",
                        "the data is over the limit of " + capacity.maxUpload() + " bytes",
                        "send less, or raise --max-upload");
            }
            try {
                spool.write(message.rest());
            } catch (IOException failure) {
                throw unusable(failure);
            }
        } else if (message.type == 'f') {
            throw Fault.error("57014", "COPY from stdin failed: " + message.text(), "nothing was inserted");
        } else if ("cHS".indexOf(message.type) < 0) {
            throw Fault.malformed("another message came in the middle of a COPY");
        }
        return message.type == 'c';
    }

    long insert(Budget budget) {
        return session.insertAll(
                table,
                columns.names(),
                insert -> {
                    // The server's timeout is for queries and for waiting. A load takes as long as its data needs.
                    if (session.timeout().isZero()) {
                        budget.pause();
                    }
                    try {
                        spool.flush();
                        new CopyParser(
                                        Channels.newInputStream(file.position(0)),
                                        command.options(),
                                        columns,
                                        capacity.maxBody())
                                .forEach(
                                        row -> {
                                            budget.spend(1);
                                            insert.accept(row);
                                        },
                                        "COPY " + table);
                    } catch (IOException failure) {
                        throw unusable(failure);
                    }
                },
                budget);
    }

    void close() {
        try {
            file.close();
        } catch (IOException stays) {
            // It goes with the process.
        }
    }

    private static Fault unusable(IOException failure) {
        return Fault.error(
                "58030",
                "the data could not be kept in a temporary file: " + failure.getMessage(),
                "make room in the server's folder for those");
    }
}
