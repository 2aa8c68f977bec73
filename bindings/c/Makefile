# `make install` builds the C library, and installs it with its header and its pkg-config file.

PREFIX ?= /usr/local
PROFILE ?= release
FEATURES ?=
CARGO_TARGET_DIR ?= ../../target

built := $(CARGO_TARGET_DIR)/$(PROFILE:dev=debug)
version := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
lib := $(DESTDIR)$(PREFIX)/lib

.PHONY: all install

all:
	cargo build --locked --profile $(PROFILE) --features "$(FEATURES)" --target-dir "$(CARGO_TARGET_DIR)"

install: all
	install -d "$(lib)/pkgconfig" "$(DESTDIR)$(PREFIX)/include"
	install -m 644 include/meshz.h "$(DESTDIR)$(PREFIX)/include"
	install -m 644 "$(built)/libmeshz.a" "$(lib)"
ifeq ($(shell uname),Darwin)
	install "$(built)/libmeshz.dylib" "$(lib)"
else
	install "$(built)/libmeshz.so" "$(lib)/libmeshz.so.1"
	ln -sf libmeshz.so.1 "$(lib)/libmeshz.so"
endif
	sed 's|@PREFIX@|$(PREFIX)|; s|@VERSION@|$(version)|' meshz.pc.in > "$(lib)/pkgconfig/meshz.pc"
