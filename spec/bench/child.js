const [job, name] = process.argv.slice(2);

async function speed() {
  const [{ libraries }, { measure }] = await Promise.all([import('./libraries.js'), import('./workloads.js')]);
  return measure(await libraries[name]());
}

console.log(JSON.stringify(job === 'speed' ? await speed() : (await import('./footprint.js'))[job](name)));
