<template>
  <nav><RouterLink to="/">Bells</RouterLink> · <RouterLink to="/about">About</RouterLink></nav>
  <RouterView v-slot="{ Component }">
    <KeepAlive>
      <component :is="Component" />
    </KeepAlive>
  </RouterView>
</template>
