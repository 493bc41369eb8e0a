<template>
  <h1>About</h1>
  <p>While this page is shown, the app has no subscriptions.</p>
</template>
