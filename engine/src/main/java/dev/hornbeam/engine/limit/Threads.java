package dev.hornbeam.engine.limit;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Runs a query's work on more than one thread. */
public final class Threads {
    private Threads() {}

    /** Runs the first task here and each other on a new thread, waits for all, and throws what the first to fail threw. */
    public static void runAll(List<Runnable> tasks) {
        AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
        List<Thread> threads = new ArrayList<>();
        for (Runnable task : tasks.subList(1, tasks.size())) {
            Thread thread = new Thread(() -> attempt(task, failure), "hornbeam-worker");
            thread.setDaemon(true);
            thread.start();
            threads.add(thread);
        }
        attempt(tasks.get(0), failure);
        threads.forEach(Threads::join);
        if (failure.get() instanceof RuntimeException exception) {
            throw exception;
        } else if (failure.get() instanceof Error error) {
            throw error;
        }
    }

    /** Runs the task once for each number below {@code workers}, all at once. */
    public static void share(int workers, IntConsumer task) {
        if (workers == 1) {
            task.accept(0);
            return;
        }
        List<Runnable> tasks = new ArrayList<>();
        for (int worker = 0; worker < workers; worker++) {
            int number = worker;
            tasks.add(() -> task.accept(number));
        }
        runAll(tasks);
    }

    private static void attempt(Runnable task, AtomicReference<@Nullable Throwable> failure) {
        try {
            task.run();
        } catch (RuntimeException | Error thrown) {
            failure.compareAndSet(null, thrown);
        }
    }

    /** The workers share the caller's state, so it must not go on without them, even if it is interrupted. */
    private static void join(Thread thread) {
        boolean interrupted = false;
        while (thread.isAlive()) {
            try {
                thread.join();
            } catch (InterruptedException later) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
