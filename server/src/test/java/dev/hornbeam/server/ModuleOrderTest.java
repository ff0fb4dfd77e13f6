package dev.hornbeam.server;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ModuleOrderTest {
    private static final List<String> ORDER = List.of(
            "language",
            "transform",
            "engine",
            "resolution",
            "formats",
            "souffle",
            "storage",
            "sql",
            "client",
            "database",
            "command",
            "server");
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .withImportOption(location -> !location.contains("-tests.jar"))
            .importPackages("dev.hornbeam");

    @Test
    void aModuleDependsOnlyOnThoseBeforeIt() {
        for (int i = 0; i < ORDER.size() - 1; i++) {
            forbid(
                    ORDER.get(i),
                    ORDER.subList(i + 1, ORDER.size()).stream()
                            .map(later -> "dev.hornbeam." + later + "..")
                            .toArray(String[]::new));
        }
    }

    @Test
    void noTwoPackagesDependOnEachOther() {
        slices().matching("dev.hornbeam.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void noTwoClassesHaveOneName() {
        assertThat(CLASSES.stream()
                        .filter(type ->
                                type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
                        .map(type -> type.getSimpleName()))
                .doesNotHaveDuplicates();
    }

    @Test
    void theThinDriverNeedsNoOtherModule() {
        forbid(
                "client",
                "dev.hornbeam.language..",
                "dev.hornbeam.transform..",
                "dev.hornbeam.engine..",
                "dev.hornbeam.storage..");
    }

    @Test
    void onlyStorageTalksToH2() {
        ORDER.stream().filter(module -> !module.equals("storage")).forEach(module -> forbid(module, "org.h2.."));
    }

    @Test
    void everyPackageButTheApiSaysThatItIsInternal() throws IOException {
        List<String> unmarked = new ArrayList<>();
        for (String module : ORDER) {
            try (Stream<Path> files = Files.walk(Path.of("..", module, "src/main/java"))) {
                for (Path folder : files.filter(Files::isRegularFile)
                        .map(Path::getParent)
                        .distinct()
                        .toList()) {
                    if (!Files.readString(folder.resolve("package-info.java")).contains("Internal")) {
                        unmarked.add(module + "." + folder.getFileName());
                    }
                }
            }
        }
        assertThat(unmarked).containsExactly("database.api");
    }

    private static void forbid(String module, String... packages) {
        noClasses()
                .that()
                .resideInAPackage("dev.hornbeam." + module + "..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(packages)
                .check(CLASSES);
    }
}
