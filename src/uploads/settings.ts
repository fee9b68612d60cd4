export const uploadSettings = {};
