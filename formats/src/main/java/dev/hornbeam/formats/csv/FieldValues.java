package dev.hornbeam.formats.csv;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.formats.table.TableFile;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the types of a file's columns from the distinct fields of its blocks, and then the id of each field. */
final class FieldValues {
    private final CsvTable table;
    private final List<LineBlock> blocks;
    private final Syntax syntax;
    private final Map<RawFields, String[]> texts = new HashMap<>();

    FieldValues(CsvTable table, List<LineBlock> blocks, Syntax syntax) {
        this.table = table;
        this.blocks = blocks;
        this.syntax = syntax;
    }

    Optional<EncodedCsv> encode(Coding coding, long fileBytes) {
        List<ColumnProfile> profiles = table.profiles();
        for (int column = 0; column < profiles.size(); column++) {
            // A note about a disputed value names the first, and only the general reader knows which that is.
            if (!observe(column, profiles.get(column))
                    || profiles.get(column).isDisputed()
                    || merges(column, profiles.get(column))) {
                return Optional.empty();
            }
        }
        table.decideTypes(blocks.stream().mapToLong(block -> block.emptyRows).sum());
        int size =
                Math.toIntExact(blocks.stream().mapToLong(block -> block.rows).sum());
        int[][] columns = new int[profiles.size()][];
        Arrays.setAll(columns, column -> ids(column, profiles.get(column), size, coding));
        return Optional.of(
                new EncodedCsv(table, new TableFile.Batch(columns, size, coding, fileBytes / Math.max(1, size))));
    }

    private boolean observe(int column, ColumnProfile profile) {
        int lowest = Integer.MAX_VALUE;
        boolean hasNull = false;
        for (LineBlock block : blocks) {
            lowest = Math.min(lowest, lowest(block.columns[column]));
            hasNull = hasNull || holdsNull(block.columns[column]);
            RawFields raw = block.raw[column];
            if (!texts.containsKey(raw)) {
                String[] decoded = new String[raw.size()];
                for (int field = 0; field < decoded.length; field++) {
                    String text = raw.text(field, syntax);
                    if (text == null) {
                        return false;
                    }
                    decoded[field] = text;
                    profile.observe(text, 0);
                }
                texts.put(raw, decoded);
            }
        }
        // Every small integer says the same about its column.
        if (lowest < Ids.NULL) {
            profile.observe(Integer.toString(lowest), 0);
        }
        if (hasNull) {
            profile.observe(null, 0);
        }
        return true;
    }

    private boolean merges(int column, ColumnProfile profile) {
        if (!profile.mayMerge()) {
            return false;
        }
        MergeCheck check = new MergeCheck(profile);
        return blocks.stream()
                        .map(block -> block.raw[column])
                        .distinct()
                        .flatMap(raw -> Stream.of(requireNonNull(texts.get(raw))))
                        .anyMatch(check::merges)
                || blocks.stream()
                        .flatMapToInt(block -> IntStream.of(block.columns[column]))
                        .anyMatch(field -> field < Ids.NULL && check.merges(Integer.toString(field)));
    }

    private static int lowest(int[] fields) {
        int lowest = Integer.MAX_VALUE;
        for (int field : fields) {
            lowest = Math.min(lowest, field);
        }
        return lowest;
    }

    private static boolean holdsNull(int[] fields) {
        for (int field : fields) {
            if (field == Ids.NULL) {
                return true;
            }
        }
        return false;
    }

    private int[] ids(int column, ColumnProfile profile, int size, Coding coding) {
        int[] ids = new int[size];
        Map<RawFields, int[]> known = new HashMap<>();
        int row = 0;
        for (LineBlock block : blocks) {
            int[] rawIds = known.computeIfAbsent(
                    block.raw[column],
                    raw -> Arrays.stream(requireNonNull(texts.remove(raw)))
                            .mapToInt(text -> coding.encode(profile.read(text)))
                            .toArray());
            int[] fields = block.columns[column];
            if (rawIds.length > 0 || !profile.type().isNumber()) {
                translate(fields, rawIds, profile, coding);
            }
            System.arraycopy(fields, 0, ids, row, fields.length);
            row += fields.length;
            block.columns[column] = new int[0];
        }
        return ids;
    }

    private static void translate(int[] fields, int[] rawIds, ColumnProfile profile, Coding coding) {
        boolean numbers = profile.type().isNumber();
        for (int i = 0; i < fields.length; i++) {
            if (fields[i] >= LineBlock.FIRST_RAW) {
                fields[i] = rawIds[fields[i] - LineBlock.FIRST_RAW];
            } else if (fields[i] != Ids.NULL && !numbers) {
                fields[i] = coding.encode(profile.read(Integer.toString(fields[i])));
            }
        }
    }
}
