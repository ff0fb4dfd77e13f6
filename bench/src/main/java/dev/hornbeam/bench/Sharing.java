package dev.hornbeam.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The data of a file-sharing service, and a plain walk of its trees that says what the answers should be. */
final class Sharing {
    static final int USERS = 20_000;

    private static final int GROUPS = 2000;
    private static final int FOLDERS = 20_000;
    private static final int CHILDREN = 4;

    private final Random random;
    private final Map<String, Set<List<String>>> tables = new TreeMap<>();
    private final int[][] groupsOfUser = new int[USERS][];
    private final int[] folderOfDocument;
    private final Map<String, Set<Integer>> readable = new HashMap<>();
    private final Map<String, Set<Integer>> denied = new HashMap<>();

    /** All but the documents are the same for any number of those. */
    Sharing(long seed, int documents) {
        random = new Random(seed);
        for (int user = 0; user < USERS; user++) {
            groupsOfUser[user] = random.ints(3, 0, GROUPS).toArray();
            for (int group : groupsOfUser[user]) {
                add("member", "u" + user, "g" + group);
            }
        }
        IntStream.range(1, GROUPS).forEach(group -> add("subgroup", "g" + group, "g" + parent(group)));
        IntStream.range(1, FOLDERS).forEach(folder -> add("folder", "f" + folder, "f" + parent(folder)));
        allow("g1", 1, true);
        for (int i = 0; i < 15_000; i++) {
            allow(
                    random.nextBoolean() ? "g" + random.nextInt(GROUPS) : "u" + random.nextInt(USERS),
                    random.nextInt(5, FOLDERS),
                    random.nextBoolean());
        }
        for (int i = 0; i < 2000; i++) {
            String group = "g" + random.nextInt(GROUPS);
            int folder = random.nextInt(20, FOLDERS);
            add("deny", group, "f" + folder);
            denied.computeIfAbsent(group, unused -> new HashSet<>()).add(folder);
        }
        folderOfDocument = random.ints(documents, 0, FOLDERS).toArray();
        IntStream.range(0, documents).forEach(document -> add("doc", "d" + document, "f" + folderOfDocument[document]));
    }

    int documents() {
        return folderOfDocument.length;
    }

    List<Path> write(Path folder) throws IOException {
        List<Path> files = new ArrayList<>();
        for (Map.Entry<String, Set<List<String>>> table : tables.entrySet()) {
            Stream<String> rows = table.getValue().stream().map(row -> String.join(",", row));
            String header = table.getKey().equals("allow") ? "a,b,c" : "a,b";
            files.add(Files.write(
                    folder.resolve(table.getKey() + ".csv"),
                    Stream.concat(Stream.of(header), rows).toList()));
        }
        return files;
    }

    IntPredicate granted(int user) {
        return below(readable, user);
    }

    IntPredicate denied(int user) {
        return below(denied, user);
    }

    IntPredicate mayRead(int user) {
        return granted(user).and(denied(user).negate());
    }

    /** Tests whether a document lies below one of the folders that the user or one of their groups has. */
    private IntPredicate below(Map<String, Set<Integer>> folders, int user) {
        Set<Integer> own = new HashSet<>(folders.getOrDefault("u" + user, Set.of()));
        for (int first : groupsOfUser[user]) {
            upwards(first).forEach(group -> own.addAll(folders.getOrDefault("g" + group, Set.of())));
        }
        return document -> upwards(folderOfDocument[document]).anyMatch(own::contains);
    }

    private static IntStream upwards(int node) {
        return IntStream.iterate(node, at -> at >= 0, at -> at == 0 ? -1 : parent(at));
    }

    private static int parent(int node) {
        return (node - 1) / CHILDREN;
    }

    private void allow(String who, int folder, boolean read) {
        add("allow", who, "f" + folder, read ? "read" : "write");
        if (read) {
            readable.computeIfAbsent(who, unused -> new HashSet<>()).add(folder);
        }
    }

    private void add(String table, String... row) {
        tables.computeIfAbsent(table, unused -> new LinkedHashSet<>()).add(List.of(row));
    }
}
