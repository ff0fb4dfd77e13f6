package dev.hornbeam.formats.table;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.StorageException;
import java.io.EOFException;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.Objects;

/** Says in plain words why a file could not be used. */
public final class FileProblems {
    private FileProblems() {}

    public static String reason(IOException failure) {
        if (failure instanceof NoSuchFileException) {
            return "there is no such file or folder";
        } else if (failure instanceof AccessDeniedException) {
            return "permission is denied";
        } else if (failure instanceof FileAlreadyExistsException) {
            return "a file of that name is in the way";
        } else if (failure instanceof NotDirectoryException) {
            return "it is not a folder";
        } else if (failure instanceof EOFException) {
            return "it ends too early";
        } else if (failure instanceof CharacterCodingException) {
            return "it is not valid UTF-8";
        }
        return Objects.requireNonNullElse(failure.getMessage(), "an input or output error");
    }

    public static InputException unreadable(Object name, IOException failure) {
        return new InputException(
                Code.BAD_DATA,
                "cannot read " + name + ": " + reason(failure),
                "check the name, and that the file is whole");
    }

    public static StorageException unwritable(Object name, IOException failure) {
        return new StorageException(
                Code.STORAGE_FAILURE,
                "cannot write " + name + ": " + reason(failure),
                "check the folder, its permissions and the free space",
                failure);
    }
}
