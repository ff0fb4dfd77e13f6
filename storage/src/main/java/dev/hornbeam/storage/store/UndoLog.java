package dev.hornbeam.storage.store;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import java.util.ArrayList;
import java.util.List;

/** What takes back the changes of the running statement, and of all since the first savepoint. */
final class UndoLog {
    private record Savepoint(String name, int size) {}

    private final List<Runnable> reversals = new ArrayList<>();
    private final List<Savepoint> savepoints = new ArrayList<>();
    private int statementStart;

    void add(Runnable reversal) {
        reversals.add(reversal);
    }

    boolean statementHasChanges() {
        return reversals.size() > statementStart;
    }

    boolean hasSavepoints() {
        return !savepoints.isEmpty();
    }

    void undoStatement() {
        undoTo(statementStart);
    }

    void endStatement() {
        if (savepoints.isEmpty()) {
            reversals.clear();
        }
        statementStart = reversals.size();
    }

    void mark(String name) {
        savepoints.add(new Savepoint(name, reversals.size()));
    }

    void release(String name) {
        savepoints.subList(find(name), savepoints.size()).clear();
        endStatement();
    }

    void rollbackTo(String name) {
        int position = find(name);
        savepoints.subList(position + 1, savepoints.size()).clear();
        undoTo(savepoints.get(position).size());
        endStatement();
    }

    private void undoTo(int size) {
        while (reversals.size() > size) {
            reversals.remove(reversals.size() - 1).run();
        }
    }

    private int find(String name) {
        int position = savepoints.stream().map(Savepoint::name).toList().lastIndexOf(name);
        if (position < 0) {
            throw new InputException(
                            Code.NOT_FOUND,
                            "there is no savepoint called " + name,
                            "set one with SAVEPOINT, in the same transaction")
                    .inState("3B001");
        }
        return position;
    }
}
