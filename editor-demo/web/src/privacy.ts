// The library's rule for private files, for a host that has files.
import type { Module } from './module.js';
import type { System } from './system.js';
import { Text } from './text.js';
import { withEncoded } from './wtf8.js';

export class Privacy {
  constructor(
    private readonly module: Module,
    system: System,
  ) {
    module.system = system;
  }

  get historyIsTurnedOff(): boolean {
    return this.module.c.dynsa_history_is_turned_off() !== 0;
  }

  /** Why a file is private, as a clause that follows "because". With no text, only its path is judged. */
  reason(path: string, text?: Text): string | undefined {
    const { module } = this;
    const { c, out } = module;
    const rule = module.result(c.dynsa_privacy_new(0, out));
    try {
      const reason = withEncoded(module, `${path}\0`, ({ pointer }) =>
        module.result(
          c.dynsa_privacy_check(rule, pointer, text ? Text.contentOf(text).pointer : 0, out),
        ),
      );
      return reason ? module.string(c.dynsa_private_reason_text(reason)) : undefined;
    } finally {
      c.dynsa_privacy_free(rule);
    }
  }
}
