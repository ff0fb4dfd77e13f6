package dev.hornbeam.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SouffleTest {
    private static final Path CASES = Path.of("src/test/resources/souffle");
    private static final String PATHS = """
    .decl Edge(?from: symbol, ?to: symbol)
    .input Edge
    .type Step = [from: symbol, to: symbol]
    .decl Path(x: symbol, y: symbol)
    .decl Last(step: Step)
    .decl Same(x: symbol, y: symbol) eqrel
    .decl Parent(x: symbol, y: symbol) choice-domain y
    Path(x, y) :- Edge(x, y) ; Path(x, z), Edge(z, y).
    Last([x, y]) :- Edge(x, y), 0 = count : Edge(y, _).
    Same(x, y) :- Edge(x, y).
    Parent(x, y) :- Path(x, y).
    .output Path
    """;

    @TempDir
    Path folder;

    private Path file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"preprocessor", "rules", "texts", "numbers", "aggregates", "components", "records", "qualifiers"
            })
    void givesWhatSouffleDoes(String name) throws IOException {
        for (String strategy : List.of("auto", "goal", "bottom-up")) {
            Cli run = Cli.run(
                    "run",
                    CASES.resolve(name + ".dl"),
                    "-F",
                    CASES.resolve("facts"),
                    "-I",
                    CASES.resolve("parts"),
                    "-M",
                    "BONUS=5",
                    "-D",
                    "-",
                    "--strategy",
                    strategy);
            assertThat(run.ok().lines())
                    .as(strategy)
                    .containsExactlyInAnyOrderElementsOf(Files.readAllLines(CASES.resolve(name + ".out")));
            assertThat(run.err()).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
    .functor f(number): number .decl a(x: number) a(@f(1)).    | the functor @f is written in C
    .decl a(x: number) a(1). .output a(IO=sqlite)               | IO=sqlite is not supported
    .decl a(x: float) a(sin(1)).                                | there is no built-in functor sin
    .decl a(x: number) a("one").                                | this is symbol, where number is needed
    .decl a(x: number) a(x) :- b(x).                            | b is not declared
    .decl a(x: number) a(x) :- a(x), !a(x + 1).                 | depends on its own negation
    .decl a(x: number) a(autoinc()) :- a(_).                    | cannot stand in a recursive rule
    .decl a(x: number) a(0). a(x + 1) :- a(x). .limitsize a(n=9) .printsize a | limitsize of 9 rows
    .decl a(x: number) .input a .printsize a                    | there is no file
    #ifdef A                                                    | is never closed
    .decl a() .comp C { .init c = C } .init c = C               | holds or extends itself
    """)
    void refusesByName(String program, String words) throws IOException {
        assertThat(Cli.run("run", file("p.dl", program), "-F", folder, "-D", folder, "--dialect", "souffle")
                        .failure(1))
                .contains("p.dl", words);
    }

    @Test
    void errorsPointIntoIncludedFilesAndComponents() throws IOException {
        file(
                "part.dl",
                "#define TWO 2\n/* two\n lines */\n.comp C {\n  .decl a(x: number)\n  a(TWO).\n  a(y) :- a(x), !a(x).\n}\n");
        Path main = file("main.dl", "#include \"part.dl\"\n.init c = C\n");
        assertThat(Cli.run("run", main).failure(1)).contains("part.dl:7:");
        assertThat(Cli.run("rules", "put", "r", main, "--db", folder.resolve("db"))
                        .failure(1))
                .contains("part.dl:7:");
    }

    @Test
    void outputsReplaceOnlyTheirOwnKind() throws IOException {
        Path program = file("p.dl", PATHS);
        file("Edge.facts", "\uFEFFa\tb\r\n\r\n");
        Path out = file("Path.csv", "what Soufflé\twrote\n");
        Cli.run("run", program, "-F", folder, "-D", folder).ok();
        assertThat(out).hasContent("a\tb");
        file("Path.csv", "my notes\n");
        assertThat(Cli.run("run", program, "-F", folder, "-D", folder).failure(1))
                .contains("--overwrite");
        assertThat(out).hasContent("my notes");
    }

    @Test
    void anEquivalenceIsHeldByItsMembers() throws IOException {
        Path program = file(
                "p.dl",
                ".decl e(x: number, y: number) eqrel e(x, x + 1) :- x = range(0, 99999). .decl far() far() :- e(0, 99999), !e(0, -1). .printsize e, far");
        assertThat(Cli.run("run", program, "--query-memory", "96m").ok()).isEqualTo("e\t10000000000\nfar\t1\n");
    }

    @Test
    void aStoredProgramServesQueriesSqlAndProofs() throws IOException {
        try (TestServer server = new TestServer()) {
            Http http = server.http();
            http.send("PUT", "/v1/tables/edge", "a,b\n1,2\n2,3\n2,3\n").ok();
            http.send("PUT", "/v1/rules/p", PATHS).ok();
            assertThat(http.sql("SELECT y FROM path WHERE x = '1' ORDER BY 1").rows())
                    .isEqualTo("[[\"2\"],[\"3\"]]");
            assertThat(http.sql("SELECT step FROM last WHERE step LIKE '[%'").rows())
                    .isEqualTo("[[\"['2', '3']\"]]");
            assertThat(http.sql("SELECT count(*) FROM same").rows()).isEqualTo("[[9]]");
            assertThat(http.query("Last([X, _]), parent(P, X)").rows()).isEqualTo("[[\"2\",\"1\"]]");
            assertThat(Cli.run("why", "Parent('2', '3')", "--db", server.url()).out())
                    .contains("('1', '3')  % holds instead");
            assertThat(http.get("/v1/tables").body()).doesNotContain("leader");
            for (String goal : List.of(
                    "Path('1', '3')", "Same('3', '1')", "Parent('1', '3')", "Parent('2', '3')", "Last(['2', '3'])")) {
                assertThat(Cli.run("why", goal, "--db", server.url()).out())
                        .contains(goal.substring(goal.indexOf('(')));
                assertThat(Cli.run("explain", goal, "--db", server.url()).ok()).contains("Edge");
            }
        }
    }

    @Test
    void aServerOpensNoFile() throws IOException {
        Path secret = file("secret.dl", ".decl s(x: symbol) s(\"hidden\").");
        try (TestServer server = new TestServer()) {
            for (String rules : List.of(
                    "#include \"" + secret + "\"\n",
                    ".include \"" + secret + "\"\n",
                    ":- include(\"" + secret + "\").")) {
                assertThat(server.http().send("PUT", "/v1/rules/p", rules).body())
                        .contains("a server opens none")
                        .doesNotContain("hidden");
            }
            server.http()
                    .send("PUT", "/v1/rules/p", "#define T symbol\n.decl s(x: T) .input s(filename=\"" + secret + "\")")
                    .ok();
            assertThat(server.http().query("s(X)").rows()).isEqualTo("[]");
        }
    }

    @Test
    void ourOwnProgramsIncludeFilesAndWriteOutputs() throws IOException {
        file("edges.dl", ":- include(\"main.dl\").\ne(1, 2). e(2, 3).");
        Path main = file(
                "main.dl",
                ":- include(\"edges.dl\"). :- output(reach).\nreach(From, To) :- e(From, To) ; reach(From, Z), e(Z, To).");
        Cli.run("run", main, "-D", folder.resolve("out"), "--sort").ok();
        assertThat(folder.resolve("out/reach.csv")).hasContent("from,to\n1,2\n1,3\n2,3");
        Cli.run("rules", "put", "r", main, "--db", folder.resolve("db")).ok();
        assertThat(Cli.run("query", "reach(2, T)", "--db", folder.resolve("db")).rows())
                .containsExactly("3");
        file("edges.dl", "e(1, 2).\ne(3).");
        assertThat(Cli.run("run", main).failure(1)).contains("edges.dl:2:1");
    }
}
