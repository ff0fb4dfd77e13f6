package dev.hornbeam.sql.bind;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.sql.type.Datums;
import org.jspecify.annotations.Nullable;

/** What a call on constants may take while it is bound: little more than reading its arguments, which their statement has paid for. */
final class FoldingAllowance implements Meter {
    private static final int SPARE_WORK = 1 << 14;

    private long workLeft = SPARE_WORK;
    private long bytesLeft;

    FoldingAllowance(@Nullable Object[] arguments) {
        for (Object argument : arguments) {
            workLeft += Datums.effort(argument) / 4;
        }
        this.bytesLeft = Datums.bytes(arguments);
    }

    @Override
    public void spend(int work) {
        workLeft -= work;
        requireSomeLeft();
    }

    @Override
    public void charge(long bytes) {
        bytesLeft -= bytes;
        requireSomeLeft();
    }

    private void requireSomeLeft() {
        if (workLeft < 0 || bytesLeft < 0) {
            throw new LimitException(Code.INPUT_LIMIT, null, "this is too much to work out beforehand", "");
        }
    }
}
