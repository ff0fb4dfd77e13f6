package dev.hornbeam.engine.join;

/** A compiled rule that is entered with values for the bound arguments of its head. */
public final class CalledRule {
    private final int[] frame;
    private final Match entry;
    private final Step body;
    private final Work.Yield derived;

    /** The compiler's layout must be a {@linkplain BodyLayout#called called} one. */
    public CalledRule(BodyCompiler compiler) {
        this.frame = compiler.values;
        this.entry = compiler.layout.entry;
        this.body = compiler.compile();
        this.derived = compiler.context.work().yieldOf(compiler.rule);
    }

    /** Returns whether the head matched the key. */
    public boolean run(int[] key, int carried) {
        if (!entry.apply(key, 0, frame)) {
            return false;
        }
        derived.enter();
        frame[Frame.CARRIED_SLOT] = carried;
        body.run(frame);
        return true;
    }
}
