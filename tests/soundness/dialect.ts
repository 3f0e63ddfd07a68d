// Generated code is written once for both readers: the compiler alone sees «this», and the runtime alone ‹this›.

export const asTypeScript = (text) => text.replace(/‹[^›]*›|[«»]/g, "");

export const asJavaScript = (text) => text.replace(/«[^»]*»|[‹›]/g, "");
