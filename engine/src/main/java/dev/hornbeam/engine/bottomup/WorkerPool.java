package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.batch.Worker;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.limit.Threads;
import java.util.ArrayList;
import java.util.List;

/** The threads that share out the work of one fixpoint. The leader is the one that calls. */
final class WorkerPool {
    /** One thread's share of a piece of work. */
    interface Task {
        void run(int number, Worker worker);
    }

    private final Context context;
    private final Memory memory;
    private final Parallelism parallelism;
    private final List<Worker> workers = new ArrayList<>();

    WorkerPool(Context context, Parallelism parallelism, Memory memory) {
        this.context = context;
        this.memory = memory;
        this.parallelism = parallelism;
        workers.add(new Worker(context, memory));
    }

    Parallelism parallelism() {
        return parallelism;
    }

    Worker leader() {
        return workers.get(0);
    }

    Worker worker(int number) {
        while (workers.size() <= number) {
            workers.add(new Worker(context, memory));
        }
        return workers.get(number);
    }

    /** How many threads so many rows are worth. */
    int sizeFor(long rows) {
        return parallelism.workersFor(rows);
    }

    void run(int size, Task task) {
        if (size == 1) {
            task.run(0, leader());
        } else {
            worker(size - 1);
            Threads.share(size, number -> task.run(number, workers.get(number)));
        }
    }

    /** The steps that its workers have taken since they last reported. */
    long steps() {
        long steps = 0;
        for (int i = 0; i < workers.size(); i++) {
            steps += workers.get(i).work().joinSteps;
        }
        return steps;
    }

    /** Hands the workers' counts to the query. */
    void report() {
        workers.forEach(Worker::report);
    }

    void settleAccounts() {
        workers.forEach(worker -> worker.scratch().settleAccount());
    }
}
