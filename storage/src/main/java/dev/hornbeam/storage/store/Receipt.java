package dev.hornbeam.storage.store;

import java.util.function.Supplier;

/** What a commit stores beside its changes, so that a request that is sent again can be recognised by its name. */
public record Receipt(String name, Supplier<byte[]> contents) {}
