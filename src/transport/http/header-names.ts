export const HEADER_NAME = /^[!#$%&'*+.^_`|~0-9A-Za-z-]+$/;

const FRAMING = /^(connection|content-length|expect|keep-alive|te|trailer|transfer-encoding|upgrade)$/;

const ABOUT_THE_REQUEST =
  /^(accept(-.*)?|authorization|content-encoding|cookie|forwarded|host|origin|referer|user-agent|via|x-real-ip|x-(http-)?method(-override)?|x-(original|rewrite)-url|(if|proxy|sec|x-forwarded)-.*)$/;

/** Whether a lower-case name is one of those that delimit a request on its connection. */
export const isFraming = (name: string): boolean => FRAMING.test(name);

/** Whether a header steers or signs one request, and so says nothing of the message in it. */
export const belongsToRequest = (name: string): boolean => isFraming(name) || ABOUT_THE_REQUEST.test(name);
