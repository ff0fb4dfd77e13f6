package dev.hornbeam.engine;

import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Progress;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Span;
import java.util.Locale;
import java.util.Map;

/** Names the rule that a query was stopped for, if a limit stopped it. */
final class Blame {
    private Blame() {}

    static HornbeamException of(Throwable stopped, Work work, Progress progress) {
        HornbeamException error = stopped instanceof HornbeamException known ? known : Budget.outOfMemory();
        Diagnostic cause = error.firstError();
        if (!(error instanceof LimitException) || cause.code() == Code.CANCELLED) {
            return error;
        } else if (cause.code() == Code.TIME_LIMIT) {
            return progress.times().entrySet().stream()
                    .max(Map.Entry.comparingByValue())
                    .map(slowest -> at(
                            cause,
                            slowest.getKey(),
                            String.format(
                                    Locale.ROOT,
                                    "; this rule took %.2f s of it",
                                    slowest.getValue().toMillis() / 1e3)))
                    .orElse(error);
        }
        return work.busiestRule()
                .map(rule -> at(
                        cause,
                        rule.origin().span(),
                        "; this rule for " + rule.predicate().userName() + " had derived "
                                + work.yieldOf(rule).rows() + " rows and kept growing"))
                .orElse(error);
    }

    private static HornbeamException at(Diagnostic cause, Span rule, String finding) {
        return new LimitException(cause.code(), rule, cause.message() + finding, cause.remedy());
    }
}
