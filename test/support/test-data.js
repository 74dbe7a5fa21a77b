import {resolve} from 'node:path';

const root = process.env.XVIZ_TEST_DATA;

/** A path inside the public test data that `XVIZ_TEST_DATA` points at. */
export const dataPath = (...parts) => resolve(root ?? '', ...parts);

export const hasData = Boolean(root);

/** `describe`, or `describe.skip` where the data is absent. */
export const describeWithData = (name, body) => (hasData ? describe : describe.skip)(name, body);

export const REAL_LOGS = ['kitti-0005', 'kitti-0005-legacy', 'nuscenes', 'python-circle'];
