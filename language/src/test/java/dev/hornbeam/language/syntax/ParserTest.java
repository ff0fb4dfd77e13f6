package dev.hornbeam.language.syntax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.value.Value;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ParserTest {
    private static ParsedSource parse(String text) {
        return Parser.program(new Source("test.dl", text));
    }

    @Test
    void reportsEverySyntaxErrorAndKeepsTheSoundSentences() {
        ParsedSource parsed = parse("e(a, b)\ne(b c).\nok(1).\np(X) :- q(X), .\nt('open).\n");
        assertThat(parsed.errors())
                .extracting(error -> error.place().toString())
                .containsExactly("test.dl:1:8", "test.dl:2:5", "test.dl:4:15", "test.dl:5:3");
        assertThat(parsed.sentences())
                .extracting(sentence -> sentence.span().text())
                .containsExactly("e(a, b)", "ok(1)");
    }

    @ParameterizedTest
    @ValueSource(strings = {"p(X)", "p(X).", "?- p(X)", "% note\n?- p(X).", "q(1). ?- p(X)"})
    void aGoalNeedsNeitherItsMarkNorItsFullStop(String text) {
        ParsedSource parsed = Parser.goal(new Source("goal", text));
        assertThat(parsed.errors()).isEmpty();
        assertThat(parsed.sentences()).last().isInstanceOf(Sentence.Question.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"(", "not ", "- ", "[", "f(", "1 + "})
    void nestingPastTheLimitIsRefused(String level) {
        assertThatThrownBy(() -> parse("p :- " + level.repeat(1_000_000) + "1."))
                .isInstanceOf(LimitException.class)
                .hasMessageContaining("100 levels");
    }

    @Test
    void aSourcePastTheSizeLimitIsRefused() {
        assertThatThrownBy(() -> parse(" ".repeat(Parser.MAX_LENGTH + 1)))
                .isInstanceOf(LimitException.class)
                .hasMessageContaining("16777216");
    }

    @ParameterizedTest
    @ValueSource(strings = {"plain", "Upper", "it's", "a\\b", "two\nlines\r", "東京", "", "null", "7", "not", "%"})
    void aPrintedTextParsesBack(String text) {
        assertThat(Programs.check("p(" + Printer.text(text) + ").")
                        .relation("p")
                        .facts())
                .containsExactly(List.of(Value.of(text)));
    }
}
