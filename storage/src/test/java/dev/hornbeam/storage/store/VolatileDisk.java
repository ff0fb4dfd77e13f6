package dev.hornbeam.storage.store;

import dev.hornbeam.storage.file.Location;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.h2.store.fs.FileBaseDefault;
import org.h2.store.fs.FilePath;
import org.h2.store.fs.FilePathWrapper;

/**
 * Watches one folder from under H2's file layer, and can say what a power cut might leave of it. Of the writes since a file's last
 * sync, any sectors may have landed. Of the changes of names since the folder's last sync, any may have.
 */
final class VolatileDisk {
    private static final int SECTOR = 512;
    private static final Map<Path, VolatileDisk> DISKS = new ConcurrentHashMap<>();

    /** Without bytes, it cuts the file at the position. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Write(int position, byte[] bytes) {}

    private static final class Contents {
        byte[] synced = {};
        final List<Write> unsynced = new ArrayList<>();
    }

    final Location location;
    private final boolean syncs;
    private final Map<String, Contents> names = new HashMap<>();

    /** What the name of the data file has stood for since the folder was last synced. Empty stands for no file. */
    private final List<Optional<Contents>> dataFiles = new ArrayList<>();

    /** Called before each change and each sync. */
    Runnable observer = () -> {};

    int renames;
    boolean full;

    /** A disk that never {@code syncs} is as bad as code that never asks it to. */
    VolatileDisk(Path folder, boolean syncs) throws IOException {
        this.location = new Location(folder, "volatile:" + Location.UNINTERRUPTIBLE);
        this.syncs = syncs;
        if (Files.exists(location.dataFile())) {
            names.computeIfAbsent(Location.DATA_FILE, unused -> new Contents()).synced =
                    Files.readAllBytes(location.dataFile());
        }
        noteDataFile();
        FilePath.register(new Layer());
        DISKS.put(folder, this);
    }

    /** The data file after a cut at this moment, if there is one. */
    synchronized Optional<byte[]> afterCut(Random random) {
        double landed = List.of(0.0, 0.5, 0.9, 0.99, 1.0).get(random.nextInt(5));
        return dataFiles
                .get(random.nextInt(dataFiles.size()))
                .map(file -> apply(file, () -> random.nextDouble() < landed));
    }

    private static byte[] apply(Contents file, BooleanSupplier lands) {
        byte[] bytes = file.synced.clone();
        for (Write write : file.unsynced) {
            int end = write.position() + write.bytes().length;
            if ((write.bytes().length == 0 || end > bytes.length) && lands.getAsBoolean()) {
                bytes = Arrays.copyOf(bytes, end);
            }
            for (int at = 0; at < write.bytes().length; at += SECTOR) {
                int length = Math.min(SECTOR, write.bytes().length - at);
                if (lands.getAsBoolean()) {
                    bytes = bytes.length < write.position() + at + length ? Arrays.copyOf(bytes, end) : bytes;
                    System.arraycopy(write.bytes(), at, bytes, write.position() + at, length);
                }
            }
        }
        return bytes;
    }

    private void noteDataFile() {
        dataFiles.add(Optional.ofNullable(names.get(Location.DATA_FILE)));
    }

    private synchronized void change(Runnable change) {
        observer.run();
        change.run();
    }

    private void sync(Contents file) {
        if (syncs && file == null) {
            dataFiles.clear();
            noteDataFile();
        } else if (syncs) {
            file.synced = apply(file, () -> true);
            file.unsynced.clear();
        }
    }

    public static final class Layer extends FilePathWrapper {
        @Override
        public String getScheme() {
            return "volatile";
        }

        @Override
        public FileChannel open(String mode) throws IOException {
            FileChannel real = getBase().open(mode);
            VolatileDisk disk = Files.isDirectory(path()) ? DISKS.get(path()) : DISKS.get(path().getParent());
            return disk == null
                    ? real
                    : disk
                    .new Channel(
                            real,
                            Files.isDirectory(path())
                                    ? null
                                    : disk.names.computeIfAbsent(fileName(), unused -> new Contents()));
        }

        @Override
        public void delete() {
            DISKS.get(path().getParent()).names.remove(fileName());
            super.delete();
        }

        @Override
        public void moveTo(FilePath target, boolean atomicReplace) {
            VolatileDisk disk = DISKS.get(path().getParent());
            disk.change(() -> {
                disk.names.put(((Layer) target).fileName(), disk.names.remove(fileName()));
                disk.noteDataFile();
                disk.renames++;
            });
            super.moveTo(target, atomicReplace);
        }

        private Path path() {
            return Path.of(getBase().unwrap().toString());
        }

        private String fileName() {
            return path().getFileName().toString();
        }
    }

    private final class Channel extends FileBaseDefault {
        private final FileChannel real;

        /** Null for the folder itself. */
        private final Contents file;

        Channel(FileChannel real, Contents file) {
            this.real = real;
            this.file = file;
        }

        @Override
        public synchronized int read(ByteBuffer into, long position) throws IOException {
            return real.read(into, position);
        }

        @Override
        public synchronized int write(ByteBuffer from, long position) throws IOException {
            byte[] bytes = new byte[from.remaining()];
            from.duplicate().get(bytes);
            change(() -> file.unsynced.add(new Write((int) position, bytes)));
            return real.write(from, position);
        }

        @Override
        protected void implTruncate(long length) throws IOException {
            change(() -> file.unsynced.add(new Write((int) length, new byte[0])));
            real.truncate(length);
        }

        @Override
        public void force(boolean metaData) throws IOException {
            if (full) {
                throw new IOException("No space left on device");
            }
            change(() -> sync(file));
        }

        @Override
        public long size() throws IOException {
            return real.size();
        }

        @Override
        protected void implCloseChannel() throws IOException {
            real.close();
        }
    }
}
