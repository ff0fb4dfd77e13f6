package dev.hornbeam.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HandoverTest {
    private static final List<Column> COLUMNS = List.of(new Column("n", Type.INTEGER, false));

    private final Budget budget = new Budget(Limits.standard());
    private int givenByRules;

    @Test
    void everyAnswerComesOnceWheneverTheKeptRowsTakeOver() {
        for (int moment : new int[] {0, 1, 7, 4096, 4097, 4999, 5000, 5001}) {
            assertThat(handover(5000, moment).toList())
                    .as("at %d", moment)
                    .hasSize(5000)
                    .doesNotHaveDuplicates();
            assertThat(givenByRules).isEqualTo(moment <= 4096 ? moment : 5000);
            assertThat(handover(5000, moment).count()).isEqualTo(5000);
        }
    }

    @Test
    void aCancelledQueryDoesNotGoOnFromTheKeptRows() {
        RowStream answers = handover(10, 1);
        assertThat(answers.next()).isTrue();
        budget.cancel();
        assertThatThrownBy(answers::next).isInstanceOf(LimitException.class);
    }

    /** The rules count upwards, and the kept rows, which are there once the rules have given {@code moment}, downwards. */
    private RowStream handover(int size, int moment) {
        givenByRules = 0;
        List<List<Value>> downwards = IntStream.range(0, size)
                .mapToObj(i -> List.<Value>of(Value.of(size - i)))
                .toList();
        return new Handover(
                part -> upwards(size, part),
                () -> givenByRules >= moment,
                () -> RowStream.of(COLUMNS, downwards),
                budget);
    }

    private RowStream upwards(int size, Budget part) {
        part.check();
        return new RowStream() {
            @Override
            public List<Column> columns() {
                return COLUMNS;
            }

            @Override
            public boolean next() {
                part.check();
                return givenByRules < size && ++givenByRules > 0;
            }

            @Override
            public Value get(int column) {
                return Value.of(givenByRules);
            }
        };
    }
}
