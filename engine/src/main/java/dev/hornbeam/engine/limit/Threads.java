package dev.hornbeam.engine.limit;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Runs a query's work on more than one thread. The threads come from one pool, and end when they have been idle for a while. */
public final class Threads {
    private static final int IDLE_MILLIS = 500;

    /** It has no bound, since a task may wait for another. Admission bounds the queries, and each has a few tasks. */
    private static final Executor POOL = new ThreadPoolExecutor(
            0, Integer.MAX_VALUE, IDLE_MILLIS, TimeUnit.MILLISECONDS, new SynchronousQueue<>(), task -> {
                Thread thread = new Thread(task, "hornbeam-worker");
                thread.setDaemon(true);
                return thread;
            });

    private Threads() {}

    /** Runs the first task here and each other on another thread, waits for all, and throws what the first to fail threw. */
    public static void runAll(List<Runnable> tasks) {
        AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
        CountDownLatch running = new CountDownLatch(tasks.size());
        for (Runnable task : tasks.subList(1, tasks.size())) {
            try {
                POOL.execute(() -> attempt(task, failure, running));
            } catch (OutOfMemoryError noThread) {
                failure.compareAndSet(null, noThread);
                running.countDown();
            }
        }
        attempt(tasks.get(0), failure, running);
        await(running);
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

    /** Starts a task that deals with its own failures, and does not wait for it. */
    public static void start(Runnable task) {
        POOL.execute(task);
    }

    private static void attempt(Runnable task, AtomicReference<@Nullable Throwable> failure, CountDownLatch running) {
        try {
            task.run();
        } catch (RuntimeException | Error thrown) {
            failure.compareAndSet(null, thrown);
        } finally {
            running.countDown();
        }
    }

    /** The workers share the caller's state, so it must not go on without them, even if it is interrupted. */
    private static void await(CountDownLatch running) {
        boolean interrupted = false;
        while (running.getCount() > 0) {
            try {
                running.await();
            } catch (InterruptedException later) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Makes threads that do not keep the process alive. */
    public static ThreadFactory daemons(String name) {
        return task -> {
            Thread thread = new Thread(task, name);
            thread.setDaemon(true);
            return thread;
        };
    }
}
