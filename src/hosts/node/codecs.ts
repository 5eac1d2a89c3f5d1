import { InputError, messageOf } from '../../core/errors';

/** Gives Node the video encoders that a browser has built in. */
export async function loadVideoEncoders(): Promise<void> {
  try {
    const { registerMediabunnyServer } = await import('@mediabunny/server');
    // Software encoders give the same file on every machine, and probing for hardware prints drivers' complaints.
    registerMediabunnyServer({ hardwareContext: null });
  } catch (error) {
    const reason = messageOf(error).split('\n')[0];
    throw new InputError(
      `MP4 and WebM need the optional package "@mediabunny/server", which did not load (${reason}); install it, or write a GIF or PNG frames`,
    );
  }
}
