/** The WebAssembly module in gzip and base64. The build writes compressed.js. */
export declare const compressed: string;
