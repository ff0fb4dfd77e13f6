package dev.hornbeam.engine.goal;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;

/** The goals that own their answers, each with a list of those answers and a list of the calls that wait for them. */
final class AnswerTables {
    static final int END = -1;

    private static final int FIRST_ANSWER = 0;
    private static final int LAST_ANSWER = 1;
    private static final int FIRST_WAITER = 2;
    private static final int HAS_NEWS = 3;
    private static final int FIELDS = 4;

    private final IntList fields;

    AnswerTables(Memory memory) {
        fields = new IntList(memory);
    }

    /** A table's number is where its fields begin. */
    int create() {
        int table = fields.size();
        for (int field = 0; field < FIELDS; field++) {
            fields.add(field == HAS_NEWS ? 0 : END);
        }
        return table;
    }

    /** The answer that follows {@code answer}, or the first if that is {@link #END}. */
    int answerAfter(int answer, int table, Procedure owner) {
        return answer == END ? fields.get(table + FIRST_ANSWER) : owner.nextAnswer.get(answer);
    }

    boolean hasAnswer(int table) {
        return fields.get(table + FIRST_ANSWER) != END;
    }

    /** Adds the owner's {@code answer}, and returns whether it is new. */
    boolean addAnswer(Procedure owner) {
        if (!owner.answers.add(owner.answer, owner.answerSlots)) {
            return false;
        }
        int table = owner.answer[0];
        int added = owner.nextAnswer.add(END);
        if (hasAnswer(table)) {
            owner.nextAnswer.set(fields.get(table + LAST_ANSWER), added);
        } else {
            fields.set(table + FIRST_ANSWER, added);
        }
        fields.set(table + LAST_ANSWER, added);
        return true;
    }

    int firstWaiter(int table) {
        return fields.get(table + FIRST_WAITER);
    }

    void setFirstWaiter(int table, int waiter) {
        fields.set(table + FIRST_WAITER, waiter);
    }

    /** Marks that the table's waiters have answers to catch up on, and returns whether that was not yet known. */
    boolean announce(int table) {
        boolean fresh = firstWaiter(table) != END && fields.get(table + HAS_NEWS) == 0;
        if (fresh) {
            fields.set(table + HAS_NEWS, 1);
        }
        return fresh;
    }

    void clearNews(int table) {
        fields.set(table + HAS_NEWS, 0);
    }
}
