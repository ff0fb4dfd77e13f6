package dev.hornbeam.spark.data;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.diagnostic.StorageException;
import java.util.List;
import org.apache.spark.SparkThrowable;
import org.jspecify.annotations.Nullable;

/** Carries a user's error out of a task. Most tasks are not sent the program's text, and give the number of a rule for its place. */
public final class TaskFailure extends RuntimeException {
    public static final int NO_RULE = -1;
    private static final long serialVersionUID = 1L;

    private final Code code;
    private final String remedy;
    private final int rule;
    private final @Nullable Span place;
    private final boolean isLimit;

    public TaskFailure(HornbeamException error, int rule) {
        super(error.firstError().message());
        this.code = error.firstError().code();
        this.remedy = error.firstError().remedy();
        this.rule = rule;
        this.place = error.firstError().place();
        this.isLimit = error instanceof LimitException;
    }

    /** What a failure of Spark's means to the user. {@code places} are those of the rules, by number. */
    public static RuntimeException explain(Exception failure, List<Span> places) {
        Throwable root = failure;
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof TaskFailure task) {
                Span place = task.rule == NO_RULE ? task.place : places.get(task.rule);
                String message = String.valueOf(task.getMessage());
                return task.isLimit
                        ? new LimitException(task.code, place, message, task.remedy)
                        : new InputException(task.code, place, message, task.remedy);
            } else if (cause instanceof OutOfMemoryError) {
                return new LimitException(
                        Code.MEMORY_LIMIT,
                        null,
                        "Spark ran out of memory",
                        "raise --partitions, or give the executors more memory");
            }
            root = cause;
        }
        if (failure instanceof RuntimeException own && !(failure instanceof SparkThrowable)) {
            return own;
        }
        return new StorageException(
                Code.STORAGE_FAILURE,
                "Spark failed: "
                        + String.valueOf(root.getMessage()).lines().findFirst().orElse(""),
                "check the cluster and the files; hornbeam-spark shows Spark's log with HORNBEAM_SPARK_LOG=info",
                failure);
    }
}
