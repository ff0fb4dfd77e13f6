package dev.hornbeam.engine.join;

import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Builtin;
import dev.hornbeam.language.value.Operation;
import dev.hornbeam.language.value.Value;
import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A compiled expression. Arithmetic on small integers is worked out on their ids, with no object made. */
abstract class Formula {
    abstract Value value(int[] frame);

    /** The id of the value, if that can be had without making the value, and else {@link Ids#NONE}. */
    abstract int quickId(int[] frame);

    static Formula of(Expression expression, Frame frame, Coding coding, Meter meter) {
        if (expression instanceof Constant constant) {
            return new Fixed(constant.value(), coding);
        } else if (expression instanceof Call call) {
            Formula applied = new Applied(
                    call.operation(),
                    call.arguments().stream()
                            .map(argument -> of(argument, frame, coding, meter))
                            .toArray(Formula[]::new),
                    meter);
            Set<Variable> inputs = call.variables();
            return inputs.size() == 1 && call.isBuiltIn() && call.operation().onSmallIntegers() == null
                    ? new Remembered(applied, frame.slot(inputs.iterator().next()))
                    : applied;
        }
        return new Slot(frame.slot((Term) expression), coding);
    }

    private static final class Fixed extends Formula {
        private final Value constant;
        private final int id;

        Fixed(Value constant, Coding coding) {
            this.constant = constant;
            // The id of 2.0 is that of 2, which would make a division by it an integer one.
            this.id = constant instanceof Value.Decimal ? Ids.NONE : coding.encode(constant);
        }

        @Override
        Value value(int[] frame) {
            return constant;
        }

        @Override
        int quickId(int[] frame) {
            return id;
        }
    }

    private static final class Slot extends Formula {
        private final int slot;
        private final Coding coding;

        Slot(int slot, Coding coding) {
            this.slot = slot;
            this.coding = coding;
        }

        @Override
        Value value(int[] frame) {
            return coding.decode(frame[slot]);
        }

        @Override
        int quickId(int[] frame) {
            return frame[slot];
        }
    }

    /** A function of one variable, which a join tends to apply to the same values again and again. */
    private static final class Remembered extends Formula {
        /** How many results it keeps, once it has been applied as often. */
        private static final int RESULTS = 1 << 12;

        /** A longer text is not kept, so that what it holds stays small. */
        private static final int LONGEST_TEXT = 256;

        private final Formula function;
        private final int slot;
        private int[] arguments = {};
        private Value[] results = {};
        private int applications;

        Remembered(Formula function, int slot) {
            this.function = function;
            this.slot = slot;
        }

        @Override
        Value value(int[] frame) {
            if (applications < RESULTS) {
                applications++;
                return function.value(frame);
            } else if (results.length == 0) {
                results = new Value[RESULTS];
                arguments = new int[RESULTS];
                Arrays.fill(arguments, Ids.NONE);
            }
            int place = frame[slot] & (RESULTS - 1);
            if (arguments[place] == frame[slot]) {
                return results[place];
            }
            Value result = function.value(frame);
            if (!(result instanceof Value.Text text && text.text().length() > LONGEST_TEXT)) {
                results[place] = result;
                arguments[place] = frame[slot];
            }
            return result;
        }

        @Override
        int quickId(int[] frame) {
            return Ids.NONE;
        }
    }

    private static final class Applied extends Formula {
        private final Operation operation;
        private final Formula[] arguments;
        private final @Nullable Builtin onIds;

        private final Meter meter;

        Applied(Operation operation, Formula[] arguments, Meter meter) {
            this.meter = meter;
            this.operation = operation;
            this.arguments = arguments;
            this.onIds = operation.onSmallIntegers();
        }

        @Override
        Value value(int[] frame) {
            Value[] values = new Value[arguments.length];
            for (int i = 0; i < values.length; i++) {
                values[i] = arguments[i].value(frame);
            }
            return operation.apply(values, meter);
        }

        @Override
        int quickId(int[] frame) {
            if (onIds == null) {
                return Ids.NONE;
            }
            int left = arguments[0].quickId(frame);
            return OnIds.apply(onIds, left, arguments.length == 1 ? left : arguments[1].quickId(frame));
        }
    }
}
